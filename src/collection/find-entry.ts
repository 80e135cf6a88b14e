import { Bindable } from '../store/bindable';
import { checkKey } from './items';
import type { Entry } from './sequence';
import type { Index } from './source-index';

/** A key, or the one that a store holds, which is tracked. An empty store holds none. */
export function keyIn(key: unknown): unknown {
  return key instanceof Bindable ? (key.hasValue ? key.value : undefined) : key;
}

/** The entry that has a key which the user gave, or had it before `rekey`. The index must be up to date. */
export function findEntry(index: Index, given: unknown): Entry | undefined {
  const key = checkKey(given);
  return key === undefined ? undefined : index.entries.find(key);
}
