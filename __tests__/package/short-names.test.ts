import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from '../support/shell';

const FIND = `import { findInternalNames } from './scripts/shorten-names.js';
  console.log(findInternalNames('dist/cjs').join(' '));`;

let names;
// Sorted by name and not by use, so that the list changes only when a name comes or goes.
beforeAll(() => void (names = run(process.execPath, ['--input-type=module', '-e', FIND]).split(' ').sort()));

// A name that joins the list must be one that no user, DOM object or stored data has. One that leaves it costs bytes.
// Accept a difference with `npx jest short-names -u`.
test('the build shortens the committed list of property names', () => {
  expect(names).toMatchSnapshot();
});

test('none of those names is left in the built modules', () => {
  const folder = join(ROOT, 'dist/esm');
  const files = readdirSync(folder, { recursive: true }).filter((name) => /^(?!.*vendor).*\.js$/.test(name));
  const code = files.map((name) => readFileSync(join(folder, name), 'utf8')).join('\n');
  const used = new Set(code.match(/(?<=\bthis\.)\w+/g));
  expect(used).toContain('_node');
  expect(names.filter((name) => used.has(name))).toEqual([]);
});
