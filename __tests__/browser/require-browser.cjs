// Stops the run with one message if there is no browser.
module.exports = () => void require('../../scripts/chromium.cjs').findChromium();
