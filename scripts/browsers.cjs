// Says which browsers the tests run in, and finds their programs.

const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { findChromium } = require('./chromium.cjs');

function findProgram(names, advice) {
  const found = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (found) return found;
  throw new Error(`${names[0]} was not found. ${advice}, or leave this browser out, as in BROWSERS=chromium.`);
}

const WEBKIT_ADVICE = 'Install it (on Debian: apt-get install webkit2gtk-driver xvfb)';
const finders = {
  chromium: findChromium,
  firefox: () => findProgram(['firefox', 'firefox-esr'], 'Install it (on Debian: apt-get install firefox-esr)'),
  webkit: () => (findProgram(['Xvfb'], WEBKIT_ADVICE), findProgram(['WebKitWebDriver'], WEBKIT_ADVICE)),
};

/** All three, or those that the variable BROWSERS lists. */
function chosenBrowsers() {
  const names = process.env.BROWSERS?.split(',') ?? Object.keys(finders);
  const unknown = names.find((name) => !Object.hasOwn(finders, name));
  if (unknown !== undefined) throw new Error(`BROWSERS has '${unknown}'. Choose from ${Object.keys(finders)}.`);
  return names;
}

module.exports = { chosenBrowsers, findBrowser: (name) => finders[name]() };
