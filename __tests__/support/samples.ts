import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './shell';

/** The one TypeScript sample of a page of the docs that contains `text`. */
export function sampleWith(page, text) {
  const found = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```ts\n(.*?)^```/gms)]
    .map(([, code]) => code)
    .filter((code) => code.includes(text));
  if (found.length !== 1) throw new Error(`${page} has ${found.length} samples with ${text}, and not one.`);
  return found[0];
}
