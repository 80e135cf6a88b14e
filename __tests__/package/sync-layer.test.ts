// An outbox is written on the public API alone, so ESLint closes to it even the door that the other entries use.

import { run } from '../support/shell';

const REFUSED = [
  `import '../store/adapter';`,
  `import '../path/access';`,
  `import '../data/equal';`,
  `import '../reactive/queue';`,
  `import '../collection/on-rows';`,
  `import '../persist/index';`,
  `import '../index/../store/write';`,
  `export type { Key } from '../path/types';`,
  `await import('../store/write');`,
  `view._node;`,
];
const ALLOWED = [`import '../index';`, `import '../errors';`, `import './ledger';`];

// ESLint imports its configuration as an ES module, which needs a process outside Jest.
const REFUSED_BY_LINT = `import { ESLint } from 'eslint';
  const eslint = new ESLint();
  const refused = [];
  for (const [filePath, code] of JSON.parse(process.argv[1])) {
    const [{ messages }] = await eslint.lintText(code, { filePath });
    if (messages.some(({ ruleId }) => ruleId?.startsWith('no-restricted-'))) refused.push(code);
  }
  console.log(JSON.stringify(refused));`;

test('sync/ imports only the public index and the files at the top, and no other folder imports it', () => {
  const intoSync = `import '../sync/ledger';`;
  const cases = [...[...REFUSED, ...ALLOWED].map((code) => ['src/sync/file.ts', code]), ['src/dom/file.ts', intoSync]];
  const refused = run(process.execPath, ['--input-type=module', '-e', REFUSED_BY_LINT, JSON.stringify(cases)]);
  expect(JSON.parse(refused)).toEqual([...REFUSED, intoSync]);
});
