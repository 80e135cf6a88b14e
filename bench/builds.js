// Finds the builds of the library that a run measures.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

const git = (...parameters) => execFileSync('git', parameters, { cwd: ROOT, stdio: 'pipe', maxBuffer: Infinity });
const isDist = (folder) => existsSync(join(folder, 'cjs/index.mjs'));

/** `entry` is what Node loads for `import 'bindable-ts'`, or else the modules that are meant for bundlers. */
export function buildAt(dist, isUnbundled) {
  if (!isDist(dist)) throw new Error(`There is no build in ${dist}. Run: npm run build`);
  return {
    dist,
    entry: join(dist, isUnbundled ? 'esm/index.js' : 'cjs/index.mjs'),
    has: (name) => name in createRequire(import.meta.url)(join(dist, 'cjs/index.cjs')),
  };
}

/** The `dist` folder that `--against` names: a path, or a commit, which is built once and kept under .scratch. */
export function findDist(name) {
  const given = [resolve(name), resolve(name, 'dist')].find(isDist);
  if (given) return given;
  const commit = findCommit(name);
  const folder = join(ROOT, '.scratch/builds', commit);
  if (!isDist(join(folder, 'dist'))) {
    console.error(`Building ${name}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    execFileSync('tar', ['-x', '-C', folder], { input: git('archive', commit) });
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
    execFileSync('npm', ['run', '-s', 'build'], { cwd: folder, stdio: ['ignore', process.stderr, process.stderr] });
  }
  return join(folder, 'dist');
}

function findCommit(name) {
  try {
    return String(git('rev-parse', '--verify', '--end-of-options', `${name}^{commit}`)).trim();
  } catch (cause) {
    throw new Error(`Give --against a built dist folder or a git commit. '${name}' is neither.`, { cause });
  }
}
