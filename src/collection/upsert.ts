import { reconciled } from '../data/reconciled';
import { demand } from '../errors';
import type { Container } from '../path/access';
import type { Key } from '../path/types';
import { batch } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { spliceAt, type Splice } from '../store/splice';
import { writableIndexOf } from './collection';
import { keyFields, withFields } from './rekey';
import type { Index } from './source-index';
import type { Collection } from './types';

/**
 * Reconciles each item with the row of its key, and appends those that have none, in one write. Of several items with one
 * key, the last counts.
 *
 * @example
 * const changed = await response.json();
 * batch(() => upsert(people, changed), { load: true });
 */
export function upsert<Item>(list: Collection<Item>, items: readonly NoInfer<Item>[]): void {
  const index = writableIndexOf(list);
  demand(Array.isArray(items), 'an array of items');
  batch(() =>
    untracked(() => {
      // All that can be refused comes before the first write.
      const { replaced, added } = plan(index, items);
      const source = index.source.current();
      const { store } = source;
      const appending: Splice = [Infinity, 0, added];
      // Each appended row is listed as a change of its own, which the first rows of a large table need not be.
      if (added.length > 1 && !index.members.size && !store.interceptor && Array.isArray(source.handOut()))
        return store.write(source, added);
      // Such a store compares the whole array at each write, so it gets one.
      if (store.isDerived && replaced.length > 1) {
        const rows = [...(source.handOut() as unknown[]), ...added];
        for (const [position, row] of replaced) rows[position] = row;
        return store.write(source, rows);
      }
      for (const [position, row] of replaced) store.write(store.nodeFor(source, [position]), row);
      if (added.length) spliceAt(source.current(), [appending]);
    }),
  );
}

function plan(index: Index, items: readonly unknown[]): { replaced: [number, unknown][]; added: unknown[] } {
  const { entries, members } = index;
  const rule = index.rule.rows();
  index.use();
  const byKey = new Map<Key, unknown>();
  for (const item of items) {
    const key = entries.keyOf(item);
    const present = entries.find(key)?.key ?? key;
    // An item that still has a row's former key must not take the new one away.
    byKey.set(
      present,
      present === key ? item : withFields(item, keyFields(item as Container, rule.reader.names, present)),
    );
  }
  const replaced: [number, unknown][] = [];
  const added: unknown[] = [];
  for (const [key, item] of byKey) {
    const entry = entries.byKey.get(key);
    const row = entry && reconciled(entry.item, item, rule);
    if (!entry) added.push(item);
    else if (row !== entry.item) replaced.push([members.indexOf(entry), row]);
  }
  return { replaced, added };
}
