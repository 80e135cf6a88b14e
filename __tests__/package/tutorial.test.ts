import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/shell';
import { PROGRAMS } from '../support/tutorial';
import { errorsIn, serviceFor } from '../types/compiler';

/** The checks that `tsc --init` adds to `strict`. */
const NEW_PROJECT = { noUncheckedIndexedAccess: true, exactOptionalPropertyTypes: true };

test('the tutorial’s program type-checks after each step', () => {
  const programs = Object.fromEntries(PROGRAMS.map((code, step) => [join(ROOT, `tutorial-${step + 1}.ts`), code]));
  const files = Object.keys(programs);
  const service = serviceFor(ts, files, programs, NEW_PROJECT);
  expect(files).toHaveLength(6);
  expect(files.flatMap((file) => errorsIn(ts, service, file))).toEqual([]);
});
