// Measures workloads on several libraries, or on two builds of this one, and lays the figures out.

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { formatFactor, formatRatio, formatTable, formatTime, median, ratioOf } from './report.js';

export const OURS = 'bindable-ts';
/** Stands for the build that `--against` names. */
export const OTHER = 'other';

export const NAMES = {
  [OURS]: OURS,
  [OTHER]: 'Other build',
  mobx: 'MobX',
  vue: 'Vue',
  solid: 'Solid',
  valtio: 'Valtio',
  zustand: 'Zustand',
  preact: 'Preact',
  'tanstack-db': 'TanStack DB',
  tinybase: 'TinyBase',
  plain: 'Plain code',
};

const SCRIPT = fileURLToPath(new URL('measure.js', import.meta.url));

/** One figure, from a new process. */
export function measure(library, job, options, { builds }) {
  const flags = ['--expose-gc', ...(library === 'solid' ? ['--conditions=browser'] : [])];
  const env = { ...process.env, NODE_ENV: 'production', BINDABLE_ENTRY: builds[library]?.entry };
  const parameters = [library === OTHER ? OURS : library, job, JSON.stringify(options)];
  const printed = execFileSync(process.execPath, [...flags, SCRIPT, ...parameters], { env, encoding: 'utf8' });
  const figure = parseFloat(printed);
  if (!Number.isFinite(figure)) throw new Error(`${library} gave no figure for ${job}: ${printed}`);
  return figure;
}

/** Each name's results, one a round. The names take turns, so that a slow spell of the machine falls on all of them. */
export async function inTurns(title, names, rounds, measureOne) {
  const results = Object.fromEntries(names.map((name) => [name, []]));
  process.stderr.write(`${title} `);
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) results[name].push(await measureOne(name));
    process.stderr.write('.');
  }
  process.stderr.write('\n');
  return results;
}

/** Shrinks the rows and the number of operations, for a quick look at whether the benchmark works. */
export function scaled(options, scale) {
  const shrink = (name, least) => name in options && { [name]: Math.max(least, Math.round(options[name] * scale)) };
  return { ...options, ...shrink('rows', 200), ...shrink('count', 2) };
}

/** Who is measured: bindable-ts and the other build if there is one, and else the peers and those shown aside. */
export function rivalsOf({ peers = [], aside = [], needs }, { builds }) {
  if (!builds[OTHER]) return [OURS, ...peers, ...aside];
  return needs && !builds[OTHER].has(needs) ? [OURS] : [OURS, OTHER];
}

/** Returns the workload with `figures`, which holds each library's figure in each round. */
export async function compare(workload, settings) {
  const { title, job, options } = workload;
  const figures = await inTurns(title, rivalsOf(workload, settings), settings.rounds, (library) =>
    measure(library, job, scaled(options, settings.scale), settings),
  );
  return { format: formatTime, ...workload, figures };
}

/** The peer with the lowest median, and how many times better than it bindable-ts is. */
export function againstBest({ figures, peers }) {
  const [peer] = peers.toSorted((a, b) => median(figures[a]) - median(figures[b]));
  return { peer, ratio: ratioOf(figures[peer], figures[OURS]) };
}

export function formatBest(results) {
  const rows = results.map((result) => {
    const { title, figures, format } = result;
    const { peer, ratio } = againstBest(result);
    return [title, format(median(figures[OURS])), NAMES[peer], format(median(figures[peer])), formatRatio(ratio)];
  });
  return formatTable([['Workload', OURS, 'Best peer', 'Its figure', 'Times better (range)'], ...rows]);
}

/** Every library's figure, with its ratio to that of bindable-ts. */
export function formatAll(heading, results) {
  const libraries = Object.keys(NAMES).filter((library) => results.some(({ figures }) => library in figures));
  const rows = results.map(({ id, title, figures, format }) => [
    id ? `\`${id}\`` : title,
    ...libraries.map((library) => {
      if (!(library in figures)) return '';
      const figure = median(figures[library]);
      return format(figure) + (library === OURS ? '' : ` (${formatFactor(figure / median(figures[OURS]))}×)`);
    }),
  ]);
  return formatTable([[heading, ...libraries.map((library) => NAMES[library])], ...rows]);
}

/** Two builds side by side. Noise only ever adds time, so on a busy machine the best rounds say more than the medians. */
export function formatBuilds(results) {
  const rows = results.map(({ title, figures: { [OURS]: ours, [OTHER]: other }, format }) => {
    if (!other) return [title, format(median(ours)), 'lacks this', '', ''];
    const ofBest = `${formatFactor(Math.min(...other) / Math.min(...ours))}×`;
    return [title, format(median(ours)), format(median(other)), formatRatio(ratioOf(other, ours)), ofBest];
  });
  return formatTable([['Workload', 'This build', NAMES[OTHER], 'Times better (range)', 'By best rounds'], ...rows]);
}
