// Times the demo in Chromium, with its 100,000 rows. After a build it runs alone: node bench/demo.js [rounds]

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { launchChromium } from '../scripts/chromium.cjs';
import { formatTable, formatTime, median } from './report.js';

const TITLES = [
  'First rows, after the data is parsed',
  'First rows, sorted by name',
  'An edit in place',
  'A search keystroke',
  'The slowest keystroke of a search',
];

/** Runs in the page, ahead of the demo. */
function instrument() {
  // The first reply is parsed and then held, so that the clock can start after that.
  const { json } = Response.prototype;
  Response.prototype.json = async function () {
    Response.prototype.json = json;
    const reply = await json.call(this);
    return new Promise((resolve) => (window.release = () => resolve(reply)));
  };
  // A step starts at the head of a frame and ends when that is painted, so the time has no wait for a frame in it.
  window.timeStep = (key, watched) =>
    new Promise((resolve, reject) =>
      requestAnimationFrame(() => {
        const text = () => document.querySelector(watched)?.textContent;
        const before = text();
        const start = performance.now();
        if (key === 'load') window.release();
        else if (key === 'Backspace') document.execCommand('delete');
        else document.execCommand('insertText', false, key);
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => {
          const time = performance.now() - start;
          if (watched && text() === before) reject(new Error(`${watched} did not change within the step.`));
          else resolve(time);
        };
        port2.postMessage(0);
      }),
    );
}

/** One visit with a fresh profile. Gives the samples for each of TITLES. */
async function visit(browser, url) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, locale: 'en-US' });
  await page.addInitScript(instrument);
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  async function cpuTime() {
    const { metrics } = await session.send('Performance.getMetrics');
    const seconds = Object.fromEntries(metrics.map(({ name, value }) => [name, value]));
    return 1000 * (seconds.TaskDuration - seconds.DevToolsCommandDuration);
  }

  async function step(key, watched = null) {
    const start = await cpuTime();
    const time = await page.evaluate((parameters) => window.timeStep(...parameters), [key, watched]);
    return { time, cpu: (await cpuTime()) - start };
  }
  async function load() {
    await page.goto(url);
    await page.waitForFunction(() => window.release);
    return step('load', '#rows');
  }

  const first = await load();
  await page.click('[data-column=name] button');
  const sorted = await load();

  // The rows stay sorted by name. A search is slowest then, as it visits them in no order of memory.
  const edits = [];
  await page.locator('#rows [name=units]').first().fill('1');
  for (let i = 0; i < 10; i++) edits.push(await step(i % 2 ? 'Backspace' : '5', '#total'));

  await page.focus('#search');
  const search = 'oolong 1';
  const keys = [await step(search[0], '#count')];
  for (const key of [...search.slice(1), ...Array(search.length).fill('Backspace')]) keys.push(await step(key));
  await page.close();
  const slowest = { time: Math.max(...keys.map(({ time }) => time)), cpu: Math.max(...keys.map(({ cpu }) => cpu)) };
  return [[first], [sorted], edits, keys, [slowest]];
}

/** The medians in milliseconds, as `{ title, time, cpu }`. `cpu` is the CPU time of the page's main thread. */
export async function measureDemo(rounds = 5) {
  const server = spawn(process.execPath, [fileURLToPath(new URL('../examples/demo/serve.js', import.meta.url))], {
    env: { ...process.env, PORT: '0', SALES: 'off' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let browser;
  try {
    const [greeting] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
    const url = /http\S+/.exec(greeting)?.[0];
    if (!url) throw new Error('The demo did not start. Run `npm run build` first.');
    browser = await launchChromium();
    const visits = [];
    while (visits.length < rounds) visits.push(await visit(browser, url));
    return TITLES.map((title, index) => {
      const samples = visits.flatMap((steps) => steps[index]);
      return { title, time: median(samples.map(({ time }) => time)), cpu: median(samples.map(({ cpu }) => cpu)) };
    });
  } finally {
    server.kill();
    await browser?.close();
  }
}

/** The figures of `measureDemo` as a Markdown table. */
export function formatDemo(figures) {
  return formatTable([
    ['The demo, until painted', 'Median', 'CPU time'],
    ...figures.map(({ title, time, cpu }) => [title, ...[time, cpu].map((ms) => formatTime(ms * 1e6))]),
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const rounds = Number(process.argv[2] ?? 5);
  if (!Number.isInteger(rounds) || rounds < 1) throw new Error('Pass a number of rounds, as in: node bench/demo.js 5');
  console.log(formatDemo(await measureDemo(rounds)));
}
