// Prints the size of typical imports, bundled and minified by esbuild and gzipped, and fails if one is over its limit.

import { build } from 'esbuild';
import { gzipSync } from 'node:zlib';

const from = (entry, names = '*') => `export ${names} from 'bindable-ts${entry}';`;
const CORE = from('', '{ Bindable, batch, computed }');

// The first limit is the core's budget. The others guard today’s sizes against growing unnoticed.
const imports = [
  ['Bindable, batch and computed', CORE, 8500],
  ['All of bindable-ts', from(''), 60_500],
  ['The first, and bindable-ts/rxjs', CORE + from('/rxjs'), 9500],
  ['The first, and bindable-ts/react', CORE + from('/react'), 9600],
  ['The first, and bindable-ts/dom', CORE + from('/dom'), 46_500],
  ['The first, and bindable-ts/persist', CORE + from('/persist'), 41_000],
];

async function sizeOf(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd() },
    external: ['rxjs', 'react', 'lit', '@tanstack/virtual-core'],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

function check(title, bytes, limit) {
  console.log(`${title}: ${bytes} bytes (limit ${limit})${bytes > limit ? ' TOO LARGE' : ''}`);
  if (bytes > limit) process.exitCode = 1;
}

for (const [title, contents, limit] of imports) check(title, await sizeOf(contents), limit);

const WITH_FIELD = CORE + from('/dom', '{ bindField }');
const BINDABLE = from('', '{ Bindable }');
const FOR_OUTBOX = from(
  '',
  '{ Bindable, batch, collection, computed, keyOf, onRows, reconcile, rekey, resource, scope, untracked, upsert }',
);
// The first two limits are budgets.
const additions = [
  ['What plainSetting adds to Bindable', BINDABLE, from('/persist', '{ plainSetting }'), 1200],
  ['What bindWidget adds to Bindable', BINDABLE, from('', '{ bindWidget }'), 1000],
  ['What Tracked and field add to the first and bindField', WITH_FIELD, from('/lit', '{ Tracked, field }'), 1000],
  ['What bindable-ts/lit adds to the first and bindable-ts/dom', CORE + from('/dom'), from('/lit'), 1500],
  ['What bindable-ts/virtual adds to the first and bindable-ts/dom', CORE + from('/dom'), from('/virtual'), 3800],
  ['What bindable-ts/sync adds to what it imports', FOR_OUTBOX, from('/sync'), 5900],
  ['What bindable-ts/devtools adds to the first and bindField', WITH_FIELD, from('/devtools'), 1900],
];
for (const [title, base, added, limit] of additions) {
  check(title, (await sizeOf(base + added)) - (await sizeOf(base)), limit);
}
