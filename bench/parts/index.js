// A part has `run(chosen, settings)`, which returns `{ blocks }`: Markdown, by the name of its place in the page.
// `ids` names the workloads that can be chosen alone. Only a part that has them can compare two builds.

import { execFileSync } from 'node:child_process';
import { ROOT } from '../builds.js';
import * as app from './app.js';
import * as limits from './limits.js';
import * as memory from './memory.js';
import * as observe from './observe.js';
import * as scaling from './scaling.js';
import * as screens from './screens.js';
import * as size from './size.js';
import * as warm from './warm.js';

/** A script of this folder that also runs alone. It sets its own rounds, and prints Markdown. */
const script = (name, file = `${name}.js`) => ({
  run() {
    const options = { cwd: ROOT, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
    const printed = execFileSync(process.execPath, ['--expose-gc', `bench/${file}`], options);
    return { blocks: { [name]: printed.trim() } };
  },
});

export const usual = { app, screens, warm, scaling, observe, memory, size, limits };
export const parts = {
  ...usual,
  keystroke: script('keystroke', 'dom/keystroke.js'),
  history: script('history'),
  persist: script('persist'),
  demo: script('demo'),
  soak: script('soak'),
};
