import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT, run } from '../support/shell';
import { errorsIn, serviceFor } from '../types/compiler';

const printed = {
  'basics.ts': [
    'callback: London',
    'callback: Paris',
    'widget: Grace',
    'rxjs: search for Grace',
    'dropped widget: freed, and its binding removed',
  ],
};

test.each(Object.entries(printed))('%s prints what it should', (name, lines) => {
  expect(run('node', ['--expose-gc', '--import', 'tsx', `examples/${name}`]).split('\n')).toEqual(lines);
});

test('every example type-checks against the built package', () => {
  const names = readdirSync(join(ROOT, 'examples'), { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  const files = names.map((name) => join(ROOT, 'examples', name));
  const service = serviceFor(ts, files, {}, { types: ['node'], jsx: ts.JsxEmit.ReactJSX });
  expect(names).toEqual(expect.arrayContaining(Object.keys(printed)));
  expect(files.flatMap((file) => errorsIn(ts, service, file).map((error) => `${file}:${error}`))).toEqual([]);
});
