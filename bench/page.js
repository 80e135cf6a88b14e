// Puts figures into docs/benchmark.md. Each block has its place between two comments that bear its name.

import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';

const PAGE = fileURLToPath(new URL('../docs/benchmark.md', import.meta.url));
const CHART = new URL('../docs/benchmark.svg', import.meta.url);

export function withBlocks(page, blocks) {
  for (const [name, block] of Object.entries(blocks)) {
    const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
    const [start, end] = [page.indexOf(open), page.indexOf(close)];
    if (start < 0 || end < start) throw new Error(`docs/benchmark.md needs the lines ${open} and ${close}.`);
    page = `${page.slice(0, start)}${open}\n\n${block}\n\n${page.slice(end)}`;
  }
  return page;
}

export async function writePage(blocks, chart) {
  if (chart) {
    writeFileSync(CHART, chart);
    blocks = { ...blocks, chart: "![Each workload's ratio to the best peer](benchmark.svg)" };
  }
  const page = withBlocks(readFileSync(PAGE, 'utf8'), blocks);
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}
