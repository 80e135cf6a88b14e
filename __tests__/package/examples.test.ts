import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT, run } from '../support/shell';
import { errorsIn, serviceFor } from '../types/compiler';

const printed = {
  'app-settings.ts': ['first run: light, 14', 'second run: dark, 16, opened 2030-01-01', 'after reset: light, 14'],
  'data-source.ts': ['table: Ada', 'table: Ada, Grace', 'title: Engineers', 'title: Pioneers', 'table: freed'],
  'settings.ts': ['theme: light → dark', 'volume: 5 → 10'],
  'follow.ts': ['London', 'Paris', 'Rome', 'Oslo'],
  'configure.ts': ['GET /users, 3 tries', 'POST /users, 5 tries', 'GET /teams, 3 tries', 'online: false'],
  'cart.ts': ['total: 7', 'total: 13', 'total: 9', 'total: 13', 'total: 7', '20 °C = 68 °F', '100 °C = 212 °F'],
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
