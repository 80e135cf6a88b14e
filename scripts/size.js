// Prints the size of typical imports, bundled and minified by esbuild and gzipped, and fails if one is over its limit.

import { build } from 'esbuild';
import { gzipSync } from 'node:zlib';

const from = (entry, names = '*') => `export ${names} from 'bindable-ts${entry}';`;
const CORE = from('', '{ Bindable, batch, computed }');

// The first limit is the core's budget. The others guard today’s sizes against growing unnoticed.
const imports = [
  ['Bindable, batch and computed', CORE, 8500],
  ['All of bindable-ts', from(''), 35_000],
  ['The first, and bindable-ts/rxjs', CORE + from('/rxjs'), 9300],
  ['The first, and bindable-ts/react', CORE + from('/react'), 9000],
  ['The first, and bindable-ts/dom', CORE + from('/dom'), 42_000],
  ['The first, and bindable-ts/persist', CORE + from('/persist'), 30_500],
];

async function sizeOf(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd() },
    external: ['rxjs', 'react', 'lit'],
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
for (const entry of ['/lit', '/devtools']) {
  const added = (await sizeOf(WITH_FIELD + from(entry))) - (await sizeOf(WITH_FIELD));
  check(`What bindable-ts${entry} adds to the first and bindField`, added, 1000);
}
