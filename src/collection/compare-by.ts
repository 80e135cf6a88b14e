import { demand } from '../errors';
import { isObject, type Container } from '../path/access';
import { parsePath } from '../path/parse';
import type { Path, Untyped, ValidPath } from '../path/types';
import type { Comparator } from './list-types';

/** What `compareBy` can put in order. */
type Comparable = string | number | bigint | boolean | Date | null | undefined;

/** The paths that `compareBy<Item>` takes. The compiler infers no path once it is given the item's type. */
type ComparableField<Item> = string & { [K in keyof Item]-?: Item[K] extends Comparable ? K : never }[keyof Item];

/** Options of `compareBy`. */
export interface CompareOptions {
  /** Puts the greatest first. Missing values still come last. */
  descending?: boolean | undefined;
  /** The language whose order text has, as `Intl.Collator` takes it. The default is the user's. */
  locale?: string | readonly string[] | undefined;
  /** Compares the digits in text as numbers, so that `'A2'` comes before `'A10'`. Signs and decimal points are only text. */
  numeric?: boolean | undefined;
}

/**
 * A comparator of items by what `pick` returns for them. `null`, `undefined`, `NaN` and an invalid Date come last.
 *
 * @example
 * people.query({ sort: compareBy((person) => person.tags.length, { descending: true }) });
 */
export function compareBy<Item>(pick: (item: Item) => Comparable, options?: CompareOptions): Comparator<Item>;
/**
 * A comparator of items by the value at a path. `null`, `undefined`, `NaN` and an invalid Date come last.
 *
 * @example
 * people.query({ sort: [compareBy('address.city'), compareBy('age', { descending: true })] });
 */
export function compareBy<Item = Untyped, const P extends Path = ComparableField<Item>>(
  path: ValidPath<NoInfer<Item>, P, Comparable>,
  options?: CompareOptions,
): Comparator<Item>;
export function compareBy(by: unknown, options: CompareOptions = {}): Comparator<unknown> {
  demand(isObject(options), 'options, as in { descending, locale, numeric }');
  const { descending, locale, numeric, ...others } = options;
  for (const name in others) demand(false, `descending, locale or numeric, and not '${name}'`);
  for (const [name, flag] of Object.entries({ descending, numeric }))
    demand(
      flag === undefined || typeof flag === 'boolean',
      `${name} to be true or false; to follow a store, call compareBy in a computed`,
    );
  const pick = typeof by === 'function' ? (by as (item: unknown) => unknown) : pickerOf(by as Path);
  const compareText = collatorFor(locale, numeric).compare;
  const sign = descending ? -1 : 1;
  return (first, second) => {
    const a = pick(first);
    const b = pick(second);
    if (typeof a === 'string' && typeof b === 'string') return sign * compareText(a, b) || 0;
    // Two numbers are the usual case. They go on only if they are equal or one is NaN.
    if (typeof a === 'number' && typeof b === 'number' && (a < b || a > b)) return a < b ? -sign : sign;
    const kindA = kindOf(a);
    const kindB = kindOf(b);
    if (kindA === MISSING || kindB === MISSING) return kindA - kindB;
    return sign * (kindA - kindB || +(a! > b!) - +(a! < b!)) || 0;
  };
}

function pickerOf(path: Path): (item: unknown) => unknown {
  const keys = parsePath(path);
  const [name] = keys;
  // A sort reads each item many times, so this leaves out the checks that a store makes on a path.
  if (keys.length === 1) return (item) => (item as Container | undefined)?.[name];
  return (item) => keys.reduce((value, key) => (value as Container | undefined)?.[key], item);
}

function collatorFor(locale: CompareOptions['locale'], numeric: boolean | undefined): Intl.Collator {
  try {
    return new Intl.Collator(locale as string | undefined, { numeric });
  } catch {
    demand(false, "locale to be a language tag, as in 'en' or 'de-AT'");
  }
}

// Values of several kinds in one column come in this order, since comparing across kinds would give none.
const BOOLEAN = 0;
const NUMBER = 1;
const DATE = 2;
const TEXT = 3;
const MISSING = 4;

function kindOf(value: unknown): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number.isNaN(value) ? MISSING : NUMBER;
  if (typeof value === 'boolean') return BOOLEAN;
  if (typeof value === 'string') return TEXT;
  if (value === null || value === undefined) return MISSING;
  demand(value instanceof Date, 'compareBy to find text, a number, a boolean or a Date; name a part that is one');
  return Number.isNaN(+value) ? MISSING : DATE;
}
