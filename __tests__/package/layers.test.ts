// ESLint keeps the entries out of the engine. A rule that matches nothing would pass too, so each one is tried here.

import { run } from '../support/shell';

const ENTRIES = ['dom', 'persist', 'react', 'rxjs', 'lit', 'devtools'];
const RULES = ['no-restricted-imports', 'no-restricted-syntax', '@typescript-eslint/no-require-imports'];

// `~` stands for the way from the file up to src.
const PAST_THE_DOOR = [
  `import { nodeAt } from '~store/bindable';`,
  `import type { Failure } from '~store/failure';`,
  `import { enqueue } from '~reactive/queue';`,
  `import { observe } from '~model/observe';`,
  `import { other } from '~store/adapter-2';`,
  `import '~store';`,
  `export * from '~store/node';`,
  `export { write } from '~store/write.js';`,
  `import { write } from './~store/write';`,
  `import { write } from '~path/../store/write';`,
  `import { write } from '~store/adapter/../write';`,
  `import { write } from '~../src/store/write';`,
  `import write = require('~store/write');`,
  `await import('~store/write');`,
  `type Failed = import('~store/failure').Failure;`,
  `view._node;`,
  `view['_node'];`,
  'view[`_node`];',
  `const { _node: node } = view;`,
  `let node: PathNode;`,
  `let store: Store;`,
  `new Observer();`,
  `import { Observer as Listener } from '~store/adapter';`,
];
const THROUGH_THE_DOOR = [
  `import { viewAt } from '~store/adapter';`,
  `import { Bindable } from '~index';`,
  `import { parsePath } from '~path/parse';`,
  `import { demand } from '~errors';`,
  `import { helper } from './helper';`,
  `new MutationObserver(() => store);`,
];

const inEntry = (entry, lines) =>
  lines.flatMap((line) => [
    [`src/${entry}/file.ts`, line.replace('~', '../')],
    [`src/${entry}/part/file.ts`, line.replace('~', '../../')],
  ]);

const DOWN_THE_LAYERS = [
  ['src/path/file.ts', `import '../reactive/queue';`],
  ['src/reactive/file.ts', `import '../path/parse';`],
  ['src/reactive/file.ts', `import '../store/node';`],
  ['src/object/file.ts', `import '../store/adapter';`],
  ['src/store/file.ts', `import '../model/link';`],
  ['src/store/file.ts', `import '../index';`],
  ['src/store/file.ts', `import '..';`],
  ['src/collection/file.ts', `import '../dom/nodes';`],
  ['src/model/file.ts', `import '../rxjs/into';`],
  ['src/persist/file.ts', `import '../dom/index';`],
  ['src/lit/file.ts', `import '../dom/field/field';`],
];
const UP_THE_LAYERS = [
  ['src/store/file.ts', `import { PathNode } from './node'; import '../reactive/queue';`],
  ['src/model/file.ts', `import { Observer } from '../store/observer'; view._node;`],
  ['src/lit/file.ts', `import '../dom/index';`],
];

// ESLint imports its configuration as an ES module, which needs a process outside Jest.
const LINT = `import { ESLint } from 'eslint';
  const eslint = new ESLint();
  const found = [];
  for (const [filePath, code] of JSON.parse(process.argv[1])) {
    const [{ messages }] = await eslint.lintText(code, { filePath });
    found.push(messages.map(({ ruleId, message }) => ruleId ?? message));
  }
  console.log(JSON.stringify(found));`;

let rulesBroken;
beforeAll(() => {
  const lines = [...PAST_THE_DOOR, ...THROUGH_THE_DOOR];
  const cases = [...ENTRIES.flatMap((entry) => inEntry(entry, lines)), ...DOWN_THE_LAYERS, ...UP_THE_LAYERS];
  const found = JSON.parse(run(process.execPath, ['--input-type=module', '-e', LINT, JSON.stringify(cases)]));
  // A message with no rule is a sample that did not parse, or a file that was ignored.
  expect(found.flat().filter((rule) => rule.includes(' '))).toEqual([]);
  rulesBroken = new Map(cases.map((sample, index) => [String(sample), found[index]]));
});

const isRejected = (sample) => rulesBroken.get(String(sample)).some((rule) => RULES.includes(rule));

describe.each(ENTRIES)('%s', (entry) => {
  test('can neither import past store/adapter.ts nor name the parts of the engine', () => {
    expect(inEntry(entry, PAST_THE_DOOR).filter((sample) => !isRejected(sample))).toEqual([]);
  });

  test('can import the door and the public exports', () => {
    expect(inEntry(entry, THROUGH_THE_DOOR).filter(isRejected)).toEqual([]);
  });
});

test('imports point only up the layers', () => {
  expect(DOWN_THE_LAYERS.filter((sample) => !isRejected(sample))).toEqual([]);
  expect(UP_THE_LAYERS.filter(isRejected)).toEqual([]);
});
