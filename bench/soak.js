// Usage: npm run build && node bench/soak.js [--seconds N] [CASE ...]
//
// Views come and go under a store that ticks, in Chromium. No collection is forced, and nothing is unbound by hand. It
// fails if a case that has a scope lets its dropped views pile up, or if the last view is not kept up to date.

import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { chromium } from 'playwright-core';
import { findChromium } from '../scripts/chromium.cjs';
import { formatTable } from './report.js';

const MOST_SHARE_WAITING = 0.4;
const CASES = {
  'weak-slow': { title: 'Weak targets', hertz: 1 },
  'weak-fast': { title: 'Weak targets', hertz: 60 },
  connected: { title: '`whileConnected`', hertz: 60, isScoped: true },
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '30' } },
});
const seconds = Number(values.seconds);
const chosen = positionals.length ? positionals : Object.keys(CASES);
if (!(seconds > 0) || chosen.some((id) => !Object.hasOwn(CASES, id))) {
  console.error(`Give --seconds as more than 0, and cases from: ${Object.keys(CASES).join(', ')}`);
  process.exit(2);
}

/** Runs in the page: a route changes 20 times a second, and each view has 20 bound cells and 800 kB of its own data. */
async function soak({ hertz, isScoped, seconds }) {
  const { Bindable, bindText, whileConnected } = window.library;
  const feed = new Bindable({ price: 0 });
  const tally = { made: 0, freed: 0, waiting: 0, peak: 0 };
  window.registry = new FinalizationRegistry(() => tally.freed++);
  // With a heap of some size, marking takes long enough for writes to fall into it.
  window.otherData = Array.from({ length: 300_000 }, (_, id) => ({ id }));

  function showNextView() {
    const view = document.createElement('ul');
    view.data = new Array(200_000).fill(0);
    const cells = Array.from({ length: 20 }, () => view.appendChild(document.createElement('li')));
    const bindCells = () => cells.forEach((cell) => bindText(feed, 'price', cell));
    document.body.replaceChildren(view);
    if (isScoped) whileConnected(view, bindCells);
    else bindCells();
    window.registry.register(view);
    tally.waiting = Math.max(tally.waiting, ++tally.made - tally.freed);
    tally.peak = Math.max(tally.peak, performance.memory.usedJSHeapSize);
  }

  setInterval(() => feed.modify('price', (price) => price + 1), 1000 / hertz);
  setInterval(showNextView, 50);
  await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  feed.set('price', -1);
  return { ...tally, isLive: document.querySelector('li').textContent === '-1' };
}

const { outputFiles } = await build({
  stdin: {
    contents: `export { Bindable } from 'bindable-ts'; export { bindText, whileConnected } from 'bindable-ts/dom';`,
    resolveDir: fileURLToPath(new URL('..', import.meta.url)),
  },
  bundle: true,
  globalName: 'library',
  write: false,
});
const browser = await chromium.launch({ executablePath: findChromium(), args: ['--enable-precise-memory-info'] });
const rows = [];
try {
  for (const { title, hertz, isScoped } of chosen.map((id) => CASES[id])) {
    const page = await browser.newPage();
    await page.addScriptTag({ content: `${outputFiles[0].text}; window.library = library;` });
    const { made, freed, waiting, peak, isLive } = await page.evaluate(soak, { hertz, isScoped, seconds });
    await page.close();
    rows.push([title, `${hertz}`, `${freed} of ${made}`, `${waiting}`, `${Math.round(peak / 1e6)} MB`]);
    if (isLive && (!isScoped || waiting / made <= MOST_SHARE_WAITING)) continue;
    console.error(`${title}: ${isLive ? 'the dropped views piled up' : 'the last view was not updated'}.`);
    process.exitCode = 1;
  }
  console.log(`Chromium ${browser.version()}, ${seconds} s a case\n`);
  console.log(
    formatTable([['Bound with', 'Writes a second', 'Views freed', 'Most alive at once', 'Largest heap'], ...rows]),
  );
} finally {
  await browser.close();
}
