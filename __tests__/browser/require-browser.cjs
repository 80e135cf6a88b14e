const { chosenBrowsers, findBrowser } = require('../../scripts/browsers.cjs');

// Stops the run with one message if a browser is missing.
module.exports = () => chosenBrowsers().forEach(findBrowser);
