import { buildSync } from 'esbuild';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ROOT, run } from '../support/shell';

const scratch = mkdtempSync(join(tmpdir(), 'bindable-ts-'));
const source = join(scratch, 'source');
let tarball, bare, withPeers;

/** A new project outside the checkout, with the library installed from `origin`. */
function install(name, origin, peers = []) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  run('npm', ['install', '--prefer-offline', '--no-audit', origin], folder);
  for (const peer of peers) {
    const place = join(folder, 'node_modules', peer);
    mkdirSync(dirname(place), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', peer), place);
  }
  return folder;
}

const runModule = (folder, code) =>
  run(
    'node',
    [
      '--input-type=module',
      '-e',
      `const require = (await import('node:module')).createRequire(process.cwd() + '/');${code}`,
    ],
    folder,
  );

const bundle = (folder, contents, options = {}) =>
  buildSync({
    stdin: { contents, resolveDir: folder },
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    ...options,
  }).outputFiles[0].text;

const CORE_JOB = `
  const { Bindable } = await import('bindable-ts');
  const user = new Bindable({ address: { city: 'London' } });
  const label = {};
  user.bind('address.city', label, 'text');
  user.set('address.city', 'Paris');
  console.log(label.text);`;

// Packing rebuilds dist, which other tests are reading, so it is done in a copy of the working tree.
beforeAll(() => {
  for (const file of run('git', ['ls-files', '--cached', '--others', '--exclude-standard']).split('\n')) {
    if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(source, file));
  }
  run('git', ['init', '--quiet'], source);
  run('git', ['add', '.'], source);
  run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--quiet', '-m', 'Copy'], source);
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
  tarball = join(scratch, run('npm', ['pack', '--silent', '--pack-destination', scratch], source).split('\n').at(-1));
  bare = install('bare', tarball);
  withPeers = install('with-peers', tarball, ['rxjs', 'react', '@tanstack/virtual-core']);
}, 300_000);

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test('the core runs from the tarball, with nothing else installed', () => {
  expect(runModule(bare, CORE_JOB)).toBe('Paris');
  expect(run('ls', ['node_modules'], bare)).toBe('bindable-ts');
});

test('it installs from a git URL', () => {
  expect(runModule(install('from-git', `git+file://${source}`), CORE_JOB)).toBe('Paris');
}, 600_000);

test('publint and are-the-types-wrong pass', () => {
  expect(run('npx', ['publint', 'run', '--strict', tarball])).toContain('All good');
  expect(run('npx', ['attw', tarball])).toContain('No problems found');
});

test('import and require share one runtime, in Node and in a bundle', () => {
  const code = `
    import { batch } from 'bindable-ts';
    const store = new (require('bindable-ts').Bindable)(0);
    store.subscribe((n) => console.log(n));
    batch(() => { store.update(1); store.update(2); });`;
  expect(runModule(bare, code)).toBe('0\n2');
  // The whole library is longer than an argument may be.
  writeFileSync(join(bare, 'mixed.cjs'), bundle(bare, code, { format: 'iife' }));
  expect(run('node', ['mixed.cjs'], bare)).toBe('0\n2');
});

test('every entry loads both ways with the same exports, and changes no global', () => {
  const entries = Object.keys(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).exports)
    .filter((subpath) => subpath !== './package.json')
    .map((subpath) => `bindable-ts${subpath.slice(1)}`);
  const code = `
    const globals = () => [globalThis, Symbol, Object.prototype].flatMap(Reflect.ownKeys).map(String).join();
    const before = globals();
    for (const entry of ${JSON.stringify(entries)}) {
      const [imported, required] = [await import(entry), require(entry)];
      const names = Object.keys(required);
      console.log(names.length > 0 && names.every((name) => imported[name] === required[name]));
    }
    console.log(globals() === before);`;
  expect(runModule(withPeers, code).split('\n')).toEqual([...entries, 'globals'].map(() => 'true'));
});

test('in Node, field is a directive of the Lit that the program imports', () => {
  const code = `
    const { field } = await import('bindable-ts/lit');
    const { AsyncDirective } = await import('lit/async-directive.js');
    const { getDirectiveClass } = await import('lit/directive-helpers.js');
    const store = new (require('bindable-ts').Bindable)({ name: 'Ada' });
    console.log(getDirectiveClass(field(store, 'name')).prototype instanceof AsyncDirective);`;
  expect(runModule(install('with-lit', tarball, ['lit']), code)).toBe('true');
});

test.each(['', `Symbol.observable = Symbol('observable');`])(
  'RxJS’s from takes a store, with the polyfill %p',
  (polyfill) => {
    const code = `${polyfill}
    const [{ from }, { Bindable }] = [require('rxjs'), require('bindable-ts')];
    from(new Bindable('works')).subscribe(console.log);`;
    expect(runModule(withPeers, code)).toBe('works');
  },
);

test('a bundler keeps only what is imported', () => {
  expect(bundle(bare, `import { Bindable } from 'bindable-ts';`)).toBe('');
  expect(bundle(bare, `export { batch } from 'bindable-ts';`)).not.toContain('MISSING_PARENT');
  expect(bundle(bare, `export { Bindable } from 'bindable-ts';`)).toContain('MISSING_PARENT');
});

test('a program that imports only helpers gets none of the engine, which is in the same file', () => {
  const code = bundle(bare, `export { BindableError, clone, getPath } from 'bindable-ts';`);
  for (const mark of ['unsubscribe', 'CYCLE', 'WeakRef']) expect(code).not.toContain(mark);
});

test('every entry bundles with no warning', () => {
  const entries = ['', '/dom', '/persist', '/rxjs', '/react', '/lit', '/devtools', '/virtual', '/sync'];
  const { warnings } = buildSync({
    stdin: { contents: entries.map((entry) => `export * from 'bindable-ts${entry}';`).join(''), resolveDir: bare },
    external: ['rxjs', 'react', 'lit', '@tanstack/virtual-core'],
    bundle: true,
    write: false,
  });
  expect(warnings).toEqual([]);
});

test('a program that imports only the core pays for nothing else', () => {
  const core = bundle(bare, `export { Bindable, batch } from 'bindable-ts';`);
  const whole = bundle(bare, `export * from 'bindable-ts';`);
  // One text from each of computed, effect, observe, undoable, DynamicValue, configure and clone.
  const marks = [
    '==="EMPTY"',
    '.splice(0))',
    'NOT_OBSERVABLE',
    'mergeWithin',
    'addAndNotify',
    'to configure',
    'to clone',
  ];
  expect(marks.filter((mark) => whole.includes(mark))).toEqual(marks);
  expect(marks.filter((mark) => core.includes(mark))).toEqual([]);
});

test('each entry works on a server with no DOM', () => {
  const code = `
    const { numberCodec } = require('bindable-ts/dom');
    const { setting } = await import('bindable-ts/persist');
    const count = setting('count', 1n);
    count.update(2n);
    await count.flush();
    console.log(numberCodec('de').parse('1,5'), count.value, typeof document);`;
  expect(runModule(bare, code)).toBe('1.5 2n undefined');
  expect(bundle(bare, `export * from 'bindable-ts/persist';`)).toContain('Cannot stringify');
  expect(bundle(bare, `export * from 'bindable-ts';`)).not.toContain('Cannot stringify');
});

test('a chain of 1,000 computeds fits the stack of a new process, whose frames are the largest', () => {
  const code = `
    const { Bindable, computed } = require('bindable-ts');
    const source = new Bindable(0);
    Array.from({ length: 1000 }).reduce((previous) => computed(() => previous.get() + 1), source).subscribe(console.log);
    source.update(1);`;
  expect(runModule(bare, code)).toBe('1000\n1001');
});

test('the lock files name no registry host', () => {
  for (const file of run('git', ['ls-files', '*package-lock.json'], source).split('\n')) {
    expect(readFileSync(join(ROOT, file), 'utf8')).not.toMatch(/"resolved": "http/);
  }
});
