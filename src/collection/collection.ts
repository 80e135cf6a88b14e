import type { KeyOption } from '../data/key-option';
import { demand, fail } from '../errors';
import { isObject, rejectReadOnly } from '../path/access';
import { pathAndOptions } from '../path/arguments';
import type { Fits, Misfit, Probe, StepAside, Unwritable } from '../path/overloads';
import type { Key, Path } from '../path/types';
import { untracked } from '../reactive/tracking';
import { viewAt } from '../store/adapter';
import type { Bindable } from '../store/bindable';
import { ruleAt } from '../store/key-rule';
import type { ReadonlyBindable } from '../store/types';
import { checkKey, Items } from './items';
import { lists } from './list';
import type { ReadonlyLiveList } from './list-types';
import { liveList } from './live-list';
import { Index } from './source-index';
import { spliceAt, type Splice } from '../store/splice';
import { isWhole } from './splice';
import type { ArgumentsWithoutPath, ArrayPath, Collection, CollectionArguments, ItemAt, Rows } from './types';

/**
 * The live list of the array at a path, to filter, sort, sum and select from. The array stays plain data in its store.
 *
 * @example
 * const people = collection(app, 'people');
 * const adults = people.query({ filter: (person) => person.age >= 18 });
 * adults.item(7).set('name', 'Ada');
 */
export function collection<T, const P extends Path, A extends Misfit<Unwritable> = Fits>(
  store: Bindable<T> | Probe<A>,
  path: ArrayPath<T, P>,
  ...options: Fits extends A ? NoInfer<CollectionArguments<ItemAt<T, P>>> : StepAside<A>
): Collection<ItemAt<T, P>>;
/** The live list of an array in a read-only store, such as a computed. Its items are read-only too. */
export function collection<T, const P extends Path>(
  store: ReadonlyBindable<T>,
  path: ArrayPath<T, P>,
  ...options: NoInfer<CollectionArguments<ItemAt<T, P>>>
): ReadonlyLiveList<ItemAt<T, P>>;
/**
 * The live list of a store or view that holds an array.
 *
 * @example
 * const todos = collection(new Bindable([{ id: 1, title: 'Rest' }]));
 */
export function collection<T extends Rows, A extends Misfit<Unwritable> = Fits, B extends Misfit<Path> = Fits>(
  store: Bindable<T> | Probe<A>,
  ...options: Fits extends A ? ArgumentsWithoutPath<T, B> : [never, ...StepAside<A>]
): Collection<ItemAt<T, ''>>;
/** The live list of a read-only store that holds an array, such as a computed. Its items are read-only too. */
export function collection<T extends Rows, B extends Misfit<Path> = Fits>(
  store: ReadonlyBindable<T>,
  ...options: ArgumentsWithoutPath<T, B>
): ReadonlyLiveList<ItemAt<T, ''>>;
export function collection(store: object, second?: unknown, third?: unknown): unknown {
  const [path, options] = pathAndOptions<{ key?: KeyOption | null }>(second, third);
  const source = viewAt(store, path)._node;
  demand(third === undefined || (isObject(third) && third === options), 'options, as in { key }');
  const index = new Index(source, ruleAt(source, options.key ?? undefined));
  return Object.assign(liveList(index, index, new Items(index)), editors(index));
}

/** The index behind a collection that can be written to. */
export function writableIndexOf(list: object): Index {
  const index = lists.get(list);
  demand(index instanceof Index && 'add' in list, 'a collection, as collection(store, path) gives; a query is none');
  if (index.source.store.isReadOnly) rejectReadOnly(index.source);
  return index;
}

function editors(index: Index): Pick<Collection<unknown>, 'add' | 'remove' | 'move'> {
  const { entries } = index;
  const edit = (plan: () => Splice[]): void => {
    if (index.source.store.isReadOnly) rejectReadOnly(index.source);
    const splices = untracked(plan);
    if (splices.length) spliceAt(index.source.current(), splices);
  };
  const positionOf = (key: unknown): number => index.positionOf(checkKey(key ?? NO_KEY)!);
  return {
    add: (...items) =>
      edit(() => {
        const keys = new Set<Key>();
        for (const item of items) {
          const key = entries.keyOf(item);
          if (keys.has(key) || (index.positionOf(key) >= 0 && index.lookUp(key))) entries.rejectDuplicate(key);
          keys.add(key);
        }
        return [[Infinity, 0, items]];
      }),
    remove: (...keys) =>
      edit(() => {
        const splices: Splice[] = [];
        // From the back, so that no removal shifts the next. Neighbours go in one splice.
        for (const position of [...new Set(keys.map(positionOf))].sort((a, b) => b - a)) {
          const last = splices.at(-1);
          if (position < 0) break;
          if (last?.[0] === position + 1) splices[splices.length - 1] = [position, last[1] + 1, []];
          else splices.push([position, 1, []]);
        }
        return index.source.store.interceptor && splices.length > FEW_SPLICES ? [joined(splices, index)] : splices;
      }),
    move: (key, to) =>
      edit(() => {
        const from = positionOf(key);
        index.use();
        const { size } = index.members;
        if (from < 0) fail('MISSING_PARENT', index.source, `no item has the key '${key}'; add it first`);
        demand(isWhole(to) && to >= 0 && to <= size, `an index from 0 to ${size - 1}`);
        const { item } = index.members.at(from)!;
        return from === Math.min(to, size - 1)
          ? []
          : [
              [from, 1, []],
              [to, 0, [item]],
            ];
      }),
  };
}

/** In an observed array, each splice costs a pass over the later items. More than this many are made as one. */
const FEW_SPLICES = 8;

/** One splice that does what these removals do. They are listed from the back. */
function joined(removals: Splice[], index: Index): Splice {
  const array = index.source.readValue() as unknown[];
  const kept: unknown[] = [];
  const start = removals.at(-1)![0];
  let end = start;
  for (const [position, count] of [...removals].reverse()) {
    while (end < position) kept.push(array[end++]);
    end += count;
  }
  return [start, end - start, kept];
}

/** Stands in for a missing argument, so that it is refused as any other thing that is no key. */
const NO_KEY = {};
