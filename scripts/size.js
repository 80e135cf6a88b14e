// Prints the size of a few whole apps and of what some parts add, bundled and minified by esbuild and gzipped. It fails
// if one is over its limit.

import { build } from 'esbuild';
import { gzipSync } from 'node:zlib';

const from = (entry, names) => `export ${names ? `{ ${names} }` : '*'} from 'bindable-ts${entry}';`;
const BINDABLE = from('', 'Bindable');
const CORE = from('', 'Bindable, batch, computed');
const LIST = from('/dom', 'bindList, bindText');

// An app that misses its target has a limit too, which guards its present size against growing unnoticed.
const apps = [
  { title: 'Bindable, batch and computed', contents: CORE, target: 8500 },
  {
    title: 'A label, a two-way input and a saved theme',
    contents: from('', 'Bindable, bindWidget') + from('/dom', 'bindText') + from('/persist', 'plainSetting'),
    target: 10_500,
  },
  { title: 'A form with no DOM', contents: BINDABLE + from('/form', 'formModel'), target: 13_300, limit: 22_200 },
  { title: 'A live list', contents: from('', 'Bindable, collection') + LIST, target: 19_500, limit: 22_900 },
  {
    title: 'A setting that tabs merge',
    contents: BINDABLE + from('/persist', 'setting'),
    target: 25_000,
    limit: 36_100,
  },
  {
    title: 'An editable list with a form',
    contents: from('', 'Bindable, collection, draft') + from('/dom', 'bindField, bindForm, bindList'),
    target: 43_000,
    limit: 58_000,
  },
  {
    title: 'A board with groups, undo and an outbox',
    contents: from('', 'Bindable, collection, compareBy, groupBy, undoable') + LIST + from('/sync', 'outbox'),
    target: 34_000,
    limit: 51_200,
  },
];

const WITH_FIELD = CORE + from('/dom', 'bindField');
const WITH_DOM = CORE + from('/dom');
const FOR_OUTBOX = from(
  '',
  'Bindable, batch, collection, computed, keyOf, onRows, reconcile, rekey, resource, scope, turnsOf, untracked, upsert',
);
// Each has a title, a base, what is added, a limit, and then a target if it misses that.
const additions = [
  ['What plainSetting adds to Bindable', BINDABLE, from('/persist', 'plainSetting'), 1200],
  ['What bindWidget adds to Bindable', BINDABLE, from('', 'bindWidget'), 1000],
  ['What bindable-ts/sync adds to what it imports', FOR_OUTBOX, from('/sync'), 8100, 4000],
  ['What bindable-ts/rxjs adds to the core', CORE, from('/rxjs'), 1000],
  ['What bindable-ts/react adds to the core', CORE, from('/react'), 1100],
  ['What Tracked and field add to the core and bindField', WITH_FIELD, from('/lit', 'Tracked, field'), 1100],
  ['What bindable-ts/devtools adds to the core and bindField', WITH_FIELD, from('/devtools'), 1900],
  ['What bindable-ts/lit adds to the core and bindable-ts/dom', WITH_DOM, from('/lit'), 1500],
  ['What bindable-ts/virtual adds to the core and bindable-ts/dom', WITH_DOM, from('/virtual'), 3800],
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

function check(title, bytes, limit, target = limit) {
  const bounds = target === limit ? `limit ${limit}` : `limit ${limit}, target ${target}`;
  console.log(`${title}: ${bytes} bytes (${bounds})${bytes > limit ? ' TOO LARGE' : ''}`);
  if (bytes > limit) process.exitCode = 1;
}

for (const { title, contents, target, limit = target } of apps) check(title, await sizeOf(contents), limit, target);
for (const [title, base, added, limit, target] of additions) {
  check(title, (await sizeOf(base + added)) - (await sizeOf(base)), limit, target);
}
