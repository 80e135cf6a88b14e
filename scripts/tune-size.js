// Looks for the short property names and the order of functions with which the core compresses best, and writes them to
// short-names.json and function-order.json. Any choice is correct, and a good one saves about 4%. Run it after a build,
// when the core has changed much.

import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import ts from 'typescript';
import { ORDER } from './order-functions.js';
import { chooseNames, TUNED } from './shorten-names.js';

const TRIES = Number(process.argv[2] ?? 50_000);
const { names, free } = chooseNames('dist/cjs');
const longNames = Object.keys(names);
const choice = [...Object.values(names), ...free.slice(0, 300)];

/** The top-level variables of the minified core. */
async function declarations(minifyIdentifiers) {
  const { outputFiles } = await build({
    stdin: { contents: "export { Bindable, batch, computed } from 'bindable-ts';", resolveDir: process.cwd() },
    bundle: true,
    minifySyntax: true,
    minifyWhitespace: true,
    minifyIdentifiers,
    format: 'esm',
    write: false,
  });
  const { statements } = ts.createSourceFile('core.js', outputFiles[0].text, ts.ScriptTarget.Latest, true);
  return statements.flatMap((statement) => statement.declarationList?.declarations ?? []);
}

/** A declaration's text, cut at each short property name. The odd pieces are indexes into `choice`. */
function piecesOf(declaration) {
  const { text } = declaration.getSourceFile();
  const pieces = [];
  let end = declaration.getStart();
  (function cut(node) {
    const { parent } = node;
    const isMember = parent.name === node && (ts.isPropertyAccessExpression(parent) || ts.isClassElement(parent));
    const isKey = parent.propertyName === node || (parent.name === node && ts.isPropertyAssignment(parent));
    const index = isMember || isKey ? Object.values(names).indexOf(node.text) : -1;
    if (index >= 0) {
      pieces.push(text.slice(end, node.getStart()), index);
      end = node.end;
    }
    ts.forEachChild(node, cut);
  })(declaration);
  return [...pieces, text.slice(end, declaration.end)];
}

const named = await declarations(false);
const all = (await declarations(true)).map((declaration, i) => ({
  // esbuild numbers a name that another module has too.
  name: named[i].name.getText().replace(/\d$/, ''),
  isFunction: declaration.initializer?.kind === ts.SyntaxKind.ArrowFunction,
  pieces: piecesOf(declaration),
}));
const functions = all.filter(({ isFunction }) => isFunction);
const others = all.filter(({ isFunction }) => !isFunction);
const used = [...new Set(all.flatMap(({ pieces }) => pieces.filter((_, i) => i % 2)))];

const textOf = ({ pieces }) => pieces.map((piece, i) => (i % 2 ? choice[piece] : piece)).join('');
const measure = () => gzipSync([...functions, ...others].map(textOf).join(), { level: 9 }).length;
const random = (count) => Math.floor(Math.random() * count);
const swap = (a, b) => ([choice[a], choice[b]] = [choice[b], choice[a]]);
const move = (from, to) => functions.splice(to, 0, ...functions.splice(from, 1));

let best = measure();
for (let i = 0; i < TRIES; i++) {
  const [change, a, b] =
    i % 3
      ? [swap, used[random(used.length)], random(i % 2 ? longNames.length : choice.length)]
      : [move, random(functions.length), random(functions.length)];
  change(a, b);
  const bytes = measure();
  // Early on, a step back by one byte is sometimes taken, to get out of a dead end.
  if (bytes <= best + (Math.random() < 0.03 - (0.04 * i) / TRIES ? 1 : 0)) best = bytes;
  else change(b, a);
}

const save = (path, data) => writeFileSync(path, `${JSON.stringify(data, null, 2)}\n`);
const tuned = used.map((index) => [longNames[index], choice[index]]).sort(([a], [b]) => a.localeCompare(b));
save(TUNED, Object.fromEntries(tuned));
save(
  ORDER,
  functions.map(({ name }) => name),
);
console.log('Build again to use the result.');
