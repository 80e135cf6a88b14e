// Bundles TodoMVC in memory and serves it on the loopback address. PORT picks the port; 0 takes any free one.

import { context } from 'esbuild';
import { fileURLToPath } from 'node:url';

const here = fileURLToPath(new URL('.', import.meta.url));
const bundler = await context({
  absWorkingDir: here,
  entryPoints: { view: 'view.ts', style: 'todomvc-app-css/index.css' },
  bundle: true,
  format: 'esm',
  outdir: here,
  write: false,
});
const { port } = await bundler.serve({ host: '127.0.0.1', port: Number(process.env.PORT ?? 4174), servedir: here });
console.log(`TodoMVC is at http://127.0.0.1:${port}/`);
