// Measures the keyed table of main.js in Chromium, beside the same table in Solid and in plain DOM code.

import { build } from 'esbuild';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { launchChromium } from '../../scripts/chromium.cjs';
import { inTurns, OTHER, OURS, rivalsOf } from '../compare.js';
import { formatBytes, formatTime, geometricMean } from '../report.js';
import { operations } from './operations.js';

const REPEATS = 3;
const ENTRIES = { [OURS]: 'main.js', [OTHER]: 'main.js', solid: 'solid.jsx', plain: 'plain.js' };
// Plain code is a floor and no peer: it has no model that other code could watch.
const RIVALS = { peers: ['solid'], aside: ['plain'], needs: 'collection' };

const solidCompiler = {
  name: 'solid',
  setup({ onLoad }) {
    onLoad({ filter: /\.jsx$/ }, async ({ path }) => {
      const [babel, preset] = await Promise.all([import('@babel/core'), import('babel-preset-solid')]);
      const { code } = await babel.transformFileAsync(path, { presets: [preset.default], configFile: false });
      return { contents: code };
    });
  },
};

async function bundle(file, options) {
  const entryPoints = [fileURLToPath(new URL(file, import.meta.url))];
  const common = { bundle: true, minify: true, target: 'es2022', write: false, plugins: [solidCompiler] };
  return (await build({ entryPoints, ...common, ...options })).outputFiles[0].text;
}

const aliasesOf = ({ dist }) => ({
  'bindable-ts': join(dist, 'esm/index.js'),
  'bindable-ts/dom': join(dist, 'esm/dom.js'),
});

/** One round in a new page: the heap with 1,000 rows, and the mean time of a click for each operation. */
async function measurePage(browser, scripts) {
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  // Nothing hidden is laid out or painted. That work is the same for every library, and would drown theirs.
  await page.setContent('<!doctype html><body hidden><div id="main"></div>');
  for (const content of scripts) await page.addScriptTag({ content });
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });

  async function call(expression) {
    const reply = await session.send('Runtime.evaluate', { expression: `driver.${expression}`, awaitPromise: true });
    if (errors.length) throw errors[0];
    if (reply.exceptionDetails) throw new Error(reply.result.description);
    return reply.result.value;
  }
  async function readMetric(wanted) {
    const { metrics } = await session.send('Performance.getMetrics');
    return metrics.find(({ name }) => name === wanted).value;
  }
  const collectGarbage = () => session.send('HeapProfiler.collectGarbage');
  const readHeap = () => collectGarbage().then(() => readMetric('JSHeapUsedSize'));

  const empty = await readHeap();
  await call(`press('run')`);
  const figures = { heap: (await readHeap()) - empty };
  for (const name of Object.keys(operations)) {
    let [seconds, clicks] = [0, 0];
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      clicks += await call(`prepare('${name}')`);
      await collectGarbage();
      seconds -= await readMetric('ThreadTime');
      await call('click()');
      seconds += await readMetric('ThreadTime');
      await call('check()');
    }
    figures[name] = (seconds * 1e9) / clicks;
  }
  await page.close();
  return figures;
}

export async function compareTables(settings) {
  const libraries = rivalsOf(RIVALS, settings);
  const driver = await bundle('driver.js', { globalName: 'driver' });
  const scripts = {};
  for (const library of libraries) {
    const ours = settings.builds[library];
    scripts[library] = await bundle(ENTRIES[library], ours && { alias: aliasesOf(ours) });
  }
  const browser = await launchChromium();
  try {
    const rounds = await inTurns('Keyed table', libraries, settings.rounds, (library) =>
      measurePage(browser, [scripts[library], driver]),
    );
    const result = (title, format, pick) => ({
      title,
      format,
      peers: RIVALS.peers,
      figures: Object.fromEntries(libraries.map((name) => [name, rounds[name].map((round) => pick(round, name))])),
    });
    const names = Object.keys(operations);
    return {
      browser: browser.version(),
      operations: names.map((name) => result(operations[name].title, formatTime, (round) => round[name])),
      totals: [
        result('Keyed table, script time', formatTime, (round) => geometricMean(names.map((name) => round[name]))),
        result('Keyed table, heap', formatBytes, (round) => round.heap),
      ],
      size: result(
        'Script, minified and gzipped',
        formatBytes,
        (_, name) => gzipSync(scripts[name], { level: 9 }).length,
      ),
    };
  } finally {
    await browser.close();
  }
}
