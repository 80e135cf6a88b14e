import { buildSync } from 'esbuild';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, run } from '../support/shell';

const bundle = (contents, options) =>
  buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, minify: true, write: false, ...options })
    .outputFiles[0].text;

const MIXED = `
  import { computed } from 'bindable-ts';
  import { trace } from 'bindable-ts/devtools';
  console.warn = console.log;
  const store = new (require('bindable-ts').Bindable)(1);
  const twice = computed(() => store.value * 2);
  twice.value;
  store.update(5);
  console.log(twice.value, trace === require('bindable-ts/devtools').trace);`;

// With any `conditions`, esbuild drops `module`, which Metro never has.
const RESOLVERS = [
  ['its defaults', {}],
  ['no conditions', { conditions: [] }],
  ['a condition of the app’s own', { conditions: ['development'] }],
  ['the conditions of a worker', { conditions: ['workerd', 'worker', 'browser'], platform: 'neutral' }],
  ['the conditions of Metro', { conditions: ['react-native'], platform: 'neutral' }],
  ['the conditions of webpack and Vite', { conditions: ['webpack', 'module', 'production'] }],
  ['Node as the platform', { platform: 'node' }],
  ['Node as the platform, and no conditions', { platform: 'node', conditions: [] }],
];

test.each(RESOLVERS)('import and require share one engine in a bundle with %s', (_, options) => {
  const code = bundle(MIXED, { format: 'iife', ...options });
  expect(code.match(/loaded twice/g)).toHaveLength(1);
  const file = join(scratch, 'bundle.cjs');
  writeFileSync(file, code);
  expect(run('node', [file])).toBe('10 true');
});

test('a bundle with conditions of its own still keeps only what is imported', () => {
  const size = (options) => bundle(`export { Bindable } from 'bindable-ts';`, { format: 'esm', ...options }).length;
  expect(size({ conditions: ['development'] })).toBe(size({}));
});

const scratch = mkdtempSync(join(tmpdir(), 'bindable-ts-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test('Jest, with the conditions of a browser, gets CommonJS', () => {
  const config = { testEnvironmentOptions: { customExportConditions: ['browser'] }, transform: {} };
  const code = `test('it loads', () => {
    const store = new (require('bindable-ts').Bindable)(1);
    expect(require('bindable-ts/devtools').trace(store).closed).toBe(false);
  });`;
  mkdirSync(join(scratch, 'node_modules'));
  symlinkSync(ROOT, join(scratch, 'node_modules/bindable-ts'));
  writeFileSync(join(scratch, 'package.json'), JSON.stringify({ jest: config }));
  writeFileSync(join(scratch, 'app.test.js'), code);
  const report = run('node', [join(ROOT, 'node_modules/jest/bin/jest.js'), '--json'], scratch);
  expect(JSON.parse(report).numPassedTests).toBe(1);
});

describe('two copies', () => {
  const warningsOf = (code) =>
    run('node', [
      '--input-type=module',
      '-e',
      `import * as one from './dist/esm/index.js';
      import * as other from './dist/cjs/index.mjs';
      console.warn = console.log;
      const store = new one.Bindable(1);
      ${code}`,
    ]);

  test.each([
    'other.computed(() => store.value); other.computed(() => store.value);',
    'other.effect(() => void store.value);',
    'other.scope(() => void store.subscribe(() => {}));',
    `store.bind('', new other.Bindable(0), 'value');`,
  ])('are warned of once at %s', (code) => {
    expect(warningsOf(code)).toBe('bindable-ts is loaded twice; use one copy');
  });

  test('are not warned of while only one is used', () => {
    expect(warningsOf('one.effect(() => void one.computed(() => store.value).value);')).toBe('');
  });
});
