// The figures of `npm run size`, as a table.

import { spawnSync } from 'node:child_process';
import { ROOT } from '../builds.js';
import { formatCount, formatTable } from '../report.js';

export function run() {
  // The script also fails when a size is over its limit, and that size belongs in the table all the same.
  const { stdout, stderr } = spawnSync(process.execPath, ['scripts/size.js'], { cwd: ROOT, encoding: 'utf8' });
  const rows = stdout
    .trim()
    .split('\n')
    .map((line) => {
      const [, title, bytes, limit, target = limit] =
        /^(.+): (\d+) bytes \(limit (\d+)(?:, target (\d+))?/.exec(line) ?? [];
      if (!title || stderr) throw new Error(`scripts/size.js did not list the sizes:\n${stdout}${stderr}`);
      return [title, formatCount(Number(bytes)), formatCount(Number(target))];
    });
  return { blocks: { size: formatTable([['App or part', 'Bytes, minified and gzipped', 'Target'], ...rows]) } };
}
