import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/shell';
import { PROGRAMS } from '../support/tutorial';
import { errorsIn, serviceFor } from '../types/compiler';

test('the tutorial’s program type-checks after each step', () => {
  const programs = Object.fromEntries(PROGRAMS.map((code, step) => [join(ROOT, `tutorial-${step + 1}.ts`), code]));
  const files = Object.keys(programs);
  const service = serviceFor(ts, files, programs);
  expect(files).toHaveLength(6);
  expect(files.flatMap((file) => errorsIn(ts, service, file))).toEqual([]);
});
