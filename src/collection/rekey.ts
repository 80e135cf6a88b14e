import { define } from '../data/parts';
import { joinKey, type KeyInput } from '../data/keys';
import { demand, fail } from '../errors';
import { copyPlain, type Container } from '../path/access';
import type { Key } from '../path/types';
import { untracked } from '../reactive/tracking';
import { batch } from '../store/batch';
import { noteRename } from '../store/rekeys';
import { writableIndexOf } from './collection';
import { checkKey } from './items';
import { setRenamerClass } from './keyed-entries';
import { Renamer } from './renamer';
import type { Collection } from './types';

/**
 * Gives a row the key that a server chose. It stays the same record: its element, items, drafts and undo steps go on, and
 * the old key still finds it. That is no undo step.
 *
 * @example
 * todos.add({ id: -1, title });
 * rekey(todos, -1, (await save(title)).id);
 */
export function rekey<Item>(list: Collection<Item>, from: KeyInput, to: KeyInput): void {
  const index = writableIndexOf(list);
  const { names } = index.rule.rows().reader;
  demand(
    names.length,
    "a collection that is keyed by a property, as in { key: 'id' }, since a function cannot be written to",
  );
  const [given, newKey] = [checkKey(from), checkKey(to)];
  demand(given !== undefined && newKey !== undefined, 'the old key and the new one');
  untracked(() => {
    const position = index.positionOf(given);
    if (position < 0) fail('MISSING_PARENT', index.source, `no item has the key '${given}'; add it first`);
    index.use();
    const { key: oldKey, item } = index.members.at(position)!;
    const fields = keyFields(item as Container, names, newKey);
    if (newKey === oldKey) return;
    if (index.entries.byKey.get(newKey)) index.entries.rejectDuplicate(newKey);

    const { store } = index.source;
    const changed = fields.filter(([name, value]) => (item as Container)[name] !== value);
    // Several fields go in one write, as the keys in between could be those of other rows.
    const [path, value] =
      changed.length > 1 ? [[position], withFields(item, changed)] : [[position, changed[0][0]], changed[0][1]];
    const write = (): void => {
      setRenamerClass(Renamer);
      noteRename(oldKey, newKey);
      store.write(store.nodeFor(index.source, path), value);
      index.pull();
    };
    batch(write, { load: true });
  });
}

/** The value of each property that makes `key`. Of several names, those that the row has count, unless all are given. */
export function keyFields(row: Container, names: readonly string[], key: Key): [name: string, value: Key][] {
  if (names.length === 1) return [[names[0], key]];
  const values = parseKey(key);
  const used = values.length === names.length ? names : names.filter((name) => (row[name] ?? undefined) !== undefined);
  demand(values.length === used.length && joinKey(values) === key, `a key with a value for each of ${used.join(', ')}`);
  return used.map((name, i) => [name, values[i]]);
}

function parseKey(key: Key): Key[] {
  try {
    const values: unknown = JSON.parse(`${key}`);
    return Array.isArray(values) ? values : [];
  } catch {
    return [];
  }
}

export function withFields(row: unknown, fields: [name: string, value: Key][]): Container {
  const copy = copyPlain(row as Container);
  for (const [name, value] of fields) define(copy, name, value);
  return copy;
}
