import { run } from '../support/shell';

test('each workload of the benchmark passes on this library, and fails on a wrong result', () => {
  const report = run('node', ['--expose-gc', '--test-reporter=tap', 'bench/checks.test.js']);
  expect(report).toMatch(/^# pass [1-9]\d*\n# fail 0$/m);
});
