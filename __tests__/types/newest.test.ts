import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/shell';
import { fixture } from './compiler';
import { askNewest, version } from './newest';

describe(`on TypeScript ${version}`, () => {
  const names = readdirSync(fixture(''));
  const built = readdirSync(join(ROOT, 'dist/cjs'), { recursive: true })
    .filter((name) => name.endsWith('.d.cts'))
    .map((name) => join(ROOT, 'dist/cjs', name));
  let errors;
  beforeAll(() => void ({ errors } = askNewest([...names.map(fixture), ...built])));

  test.each(names)('%s compiles, but for the lines marked as errors', (name) => {
    expect(errors[fixture(name)]).toEqual([]);
  });

  test('the built declarations compile', () => {
    expect(built.length).toBeGreaterThan(2);
    expect(built.flatMap((file) => errors[file])).toEqual([]);
  });
});
