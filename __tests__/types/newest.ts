// TypeScript 7 is a native program without the older compilers' API, so it runs in a process of its own.

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { version } from 'typescript-newest';
import { ROOT } from '../support/shell';

export { version };

/**
 * Compiles `files`, for which `texts` may stand in. Gives the errors by file, in the form of `errorsIn`, and the names
 * that the editor offers at each `[file, position]` of `cursors`.
 */
export function askNewest(files, { texts = {}, cursors = [], options = {} } = {}) {
  const input = JSON.stringify({ files, texts, cursors, options });
  return JSON.parse(execFileSync(process.execPath, [join(__dirname, 'ask-newest.js')], { cwd: ROOT, input }));
}
