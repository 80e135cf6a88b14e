import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/shell';

const folder = join(ROOT, 'examples/forms');

test.each(readdirSync(folder))('the page of form recipes shows %s as it is', (name) => {
  expect(readFileSync(join(ROOT, 'docs/form-recipes.md'), 'utf8')).toContain(readFileSync(join(folder, name), 'utf8'));
});
