// Starts the Chromium that is installed on this system, for the browser tests and the DOM benchmark.

const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { chromium } = require('playwright-core');

function findChromium() {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)));
  const found = (process.env.CHROMIUM ? [process.env.CHROMIUM] : onPath).find((path) => existsSync(path));
  if (found) return found;
  throw new Error(
    'No browser found. Install Chromium (on Debian: apt-get install chromium), or set CHROMIUM to the path of Chromium or Chrome.',
  );
}

const launchChromium = (options = {}) =>
  chromium.launch({
    executablePath: findChromium(),
    args: ['--js-flags=--expose-gc', '--disable-gpu', '--disable-quic'],
    ...options,
  });

module.exports = { findChromium, launchChromium };
