// Bundles the demo and serves it on the loopback address, under a strict CSP. PORT picks the port; 0 takes any free one.
// SALES=off stops the server from changing products by itself, and PRODUCTS says how many it starts with.

import { build } from 'esbuild';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { tsImport } from 'tsx/esm/api';

const CSP =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; require-trusted-types-for 'script'";
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.svg': 'image/svg+xml' };
const here = (name) => fileURLToPath(new URL(name, import.meta.url));

const { answer, paths, sell } = await tsImport('./api.ts', import.meta.url);
const { outputFiles } = await build({ entryPoints: [here('main.ts')], bundle: true, format: 'esm', write: false });
const files = new Map([['main.js', outputFiles[0].contents]]);
for (const name of ['index.html', 'style.css', 'icon.svg']) files.set(name, await readFile(here(name)));

/** Each request says how the server is to behave, so one page's switch does not affect another. */
async function answerAsAsked(request, path) {
  const { 'demo-server': mode, 'idempotency-key': editId } = request.headers;
  if (mode === 'failing') return [503, { message: 'The server is down.' }];
  // Every route refuses a body that is missing, and one that is no JSON counts as that.
  const result = answer(path, await json(request).catch(() => undefined), editId);
  // The wait comes after the work, so a slow reply is also out of date.
  return mode === 'slow' ? sleep(2000, result) : result;
}

const server = createServer(async (request, response) => {
  const [path] = request.url.split('?');
  if (request.method === 'POST' && paths.includes(path)) {
    const [status, reply] = await answerAsAsked(request, path);
    return response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(reply));
  }
  const name = path.slice(1) || 'index.html';
  if (!files.has(name)) return response.writeHead(404).end('Not found');
  response.writeHead(200, { 'content-type': `${TYPES[extname(name)]}; charset=utf-8`, 'content-security-policy': CSP });
  response.end(files.get(name));
});
server.on('error', (error) => {
  console.error(`${error.message}. Set PORT to a free port.`);
  process.exitCode = 1;
});
server.listen(Number(process.env.PORT ?? 4173), '127.0.0.1', () => {
  console.log(`The demo is at http://127.0.0.1:${server.address().port}/`);
});
if (process.env.SALES !== 'off') setInterval(sell, 1000).unref();
