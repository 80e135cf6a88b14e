import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/shell';
import { errorsIn, serviceFor } from '../types/compiler';

const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8');
const declarations = readdirSync(join(ROOT, 'dist/cjs'), { recursive: true })
  .filter((name) => name.endsWith('.d.cts'))
  .sort();
const entries = declarations.filter((name) => !name.includes('shared'));
const pages = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

function exportsByEntry() {
  const files = entries.map((name) => join(ROOT, 'dist/cjs', name));
  const program = serviceFor(ts, files).getProgram();
  const checker = program.getTypeChecker();
  const namesIn = (file) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map(({ name }) => name);
  return Object.fromEntries(files.map((file, i) => [entries[i].split('.')[0], namesIn(file).sort()]));
}

// A difference here may break users' programs. If it only adds, accept it with `npx jest api.test -u`.
describe('the committed report matches', () => {
  test('the exports', () => {
    expect(exportsByEntry()).toMatchSnapshot();
  });

  test.each(declarations)('%s', (name) => {
    const file = ts.createSourceFile(name, read('dist/cjs', name), ts.ScriptTarget.Latest);
    expect(ts.createPrinter({ removeComments: true }).printFile(file)).toMatchSnapshot();
  });
});

test('the reference covers every export and error code', () => {
  const codes = /type ErrorCode =[^;]+/.exec(read('src/errors.ts'))[0].match(/(?<=')[A-Z_]+/g);
  const reference = read('docs/api.md');
  expect(codes).toContain('CYCLE');
  expect(
    [...Object.values(exportsByEntry()).flat(), ...codes].filter(
      (name) => !new RegExp(`\`(new )?${name}\\b`).test(reference),
    ),
  ).toEqual([]);
});

test('the code samples of the docs type-check against the built package', () => {
  const samples = Object.fromEntries(
    pages.flatMap((page) =>
      [...read(page).matchAll(/^```(tsx?)\n(.*?)^```/gms)].map(([, extension, code], i) => [
        join(ROOT, `${page}.${i + 1}.${extension}`),
        `${code}\nexport {};`,
      ]),
    ),
  );
  const files = Object.keys(samples);
  const service = serviceFor(ts, files, samples, { jsx: ts.JsxEmit.ReactJSX });
  expect(files.length).toBeGreaterThan(10);
  expect(files.flatMap((file) => errorsIn(ts, service, file).map((error) => `${file}:${error}`))).toEqual([]);
});

test('the links between the docs lead somewhere', () => {
  const slugsIn = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of pages) {
    for (const [, path, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(page, '..', path) : page;
      expect([target, existsSync(join(ROOT, target))]).toEqual([target, true]);
      if (anchor) expect(slugsIn(target)).toContain(anchor);
    }
  }
});
