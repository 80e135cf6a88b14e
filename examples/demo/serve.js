// Bundles the demo and serves it on the loopback address, under a strict CSP. PORT picks the port; 0 takes any free one.

import { build } from 'esbuild';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';

const CSP =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; require-trusted-types-for 'script'";
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.svg': 'image/svg+xml' };
const here = (name) => fileURLToPath(new URL(name, import.meta.url));

const { outputFiles } = await build({ entryPoints: [here('main.ts')], bundle: true, format: 'esm', write: false });
const files = new Map([['main.js', outputFiles[0].contents]]);
for (const name of ['index.html', 'style.css', 'card.css', 'icon.svg']) files.set(name, await readFile(here(name)));

const server = createServer((request, response) => {
  const name = request.url.split('?')[0].slice(1) || 'index.html';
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
