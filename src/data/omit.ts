import { demand } from '../errors';
import { parsePath } from '../path/parse';
import type { Key, Path } from '../path/types';

/** An omitted path, in which `null` stands for any key. */
export type Pattern = (string | null)[];

export function parsePatterns(paths: readonly Path[]): Pattern[] {
  return paths.map((path) => {
    const keys = parsePath(path);
    demand(keys.length, 'omit to name parts of the value, not all of it');
    return keys.map((key) => (key === '*' && typeof path === 'string' ? null : `${key}`));
  });
}

/** What is left of the patterns below a key, or `undefined` if the key itself is omitted. */
export function below(patterns: Pattern[], key: Key): Pattern[] | undefined {
  if (!patterns.length) return patterns;
  const rest = patterns.filter(([first]) => first === null || first === `${key}`).map((pattern) => pattern.slice(1));
  return rest.every((pattern) => pattern.length) ? rest : undefined;
}

export function isOmitted(patterns: Pattern[], path: readonly Key[]): boolean {
  return patterns.some(
    (pattern) => pattern.length <= path.length && pattern.every((key, i) => key === null || key === `${path[i]}`),
  );
}
