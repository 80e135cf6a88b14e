// Looks for the short property names with which the core compresses best, and writes them to short-names.json. Any
// choice is correct, and a good one saves about 2%. Run it after a build, when the core has changed much.

import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import ts from 'typescript';
import { chooseNames, TUNED } from './shorten-names.js';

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
const file = ts.createSourceFile('core.js', outputFiles[0].text, ts.ScriptTarget.Latest, true);
const pieces = [];
let end = 0;
(function cut(node) {
  const { parent } = node;
  const isMember = parent?.name === node && (ts.isPropertyAccessExpression(parent) || ts.isClassElement(parent));
  const isKey = parent?.propertyName === node || (parent?.name === node && ts.isPropertyAssignment(parent));
  const index = isMember || isKey ? Object.values(names).indexOf(node.text) : -1;
  if (index >= 0 && !ts.isExportSpecifier(parent)) {
    pieces.push(file.text.slice(end, node.getStart()), index);
    end = node.end;
  }
  ts.forEachChild(node, cut);
})(file);
pieces.push(file.text.slice(end));
const used = [...new Set(pieces.filter((_, i) => i % 2))];
const measure = () => gzipSync(pieces.map((piece, i) => (i % 2 ? choice[piece] : piece)).join(''), { level: 9 }).length;

const random = (count) => Math.floor(Math.random() * count);
const swap = (a, b) => ([choice[a], choice[b]] = [choice[b], choice[a]]);
let best = measure();
for (let i = 0; i < TRIES; i++) {
  const [a, b] = [used[random(used.length)], random(i % 2 ? longNames.length : choice.length)];
  swap(a, b);
  const bytes = measure();
  // Early on, a step back by one byte is sometimes taken, to get out of a dead end.
  if (bytes <= best + (Math.random() < 0.03 - (0.04 * i) / TRIES ? 1 : 0)) best = bytes;
  else swap(a, b);
}

const tuned = used.map((index) => [longNames[index], choice[index]]).sort(([a], [b]) => a.localeCompare(b));
writeFileSync(TUNED, `${JSON.stringify(Object.fromEntries(tuned), null, 2)}\n`);
console.log(`About ${best} bytes. Build again to use the names.`);
