import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './shell';

const page = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
const blocks = (language) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);

export const [HTML] = blocks('html');

/** The reader's `main.ts` after each step. The steps are marked `typescript`, as a `ts` sample must compile alone. */
export const PROGRAMS = blocks('typescript').map((_, step, steps) => steps.slice(0, step + 1).join('\n'));
