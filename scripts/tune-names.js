// Looks for the short property names with which the core compresses best, and writes them to short-names.json. Any
// choice is correct, and a good one saves about 2%. Run it after a build, when the core has changed much.

import { build, transform } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { anyOf, chooseNames, TUNED } from './shorten-names.js';

const TRIES = Number(process.argv[2] ?? 50_000);
const { names, free } = chooseNames('dist/cjs');
const longNames = Object.keys(names);
const choice = [...Object.values(names), ...free.slice(0, 300)];

// The minified core, cut at each short property name. The odd pieces are indexes into `choice`.
const { outputFiles } = await build({
  stdin: { contents: "export { Bindable, batch, computed } from 'bindable-ts';", resolveDir: process.cwd() },
  bundle: true,
  minify: true,
  format: 'esm',
  write: false,
});
const { code } = await transform(outputFiles[0].text, {
  minifyWhitespace: true,
  minifySyntax: true,
  mangleProps: anyOf(Object.values(names)),
  mangleCache: Object.fromEntries(Object.values(names).map((short, index) => [short, `NAME${index}NAME`])),
});
const pieces = code.split('NAME');
const used = [...new Set(pieces.filter((_, i) => i % 2))];
const measure = () => gzipSync(pieces.map((piece, i) => (i % 2 ? choice[piece] : piece)).join(''), { level: 9 }).length;

const random = (count) => Math.floor(Math.random() * count);
const swap = (a, b) => ([choice[a], choice[b]] = [choice[b], choice[a]]);
let best = measure();
for (let i = 0; i < TRIES; i++) {
  const [a, b] = [used[random(used.length)], random(i % 2 ? longNames.length : choice.length)];
  swap(a, b);
  const bytes = measure();
  if (bytes <= best) best = bytes;
  else swap(a, b);
}

const tuned = used.map((index) => [longNames[index], choice[index]]).sort(([a], [b]) => a.localeCompare(b));
writeFileSync(TUNED, `${JSON.stringify(Object.fromEntries(tuned), null, 2)}\n`);
console.log(`About ${best} bytes. Build again to use the names.`);
