// Writes a draft's edits to its source, path by path.

import type { Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { viewOf, type Bindable } from '../store/bindable';
import { EMPTY, isFailure, throwFailure } from '../store/failure';
import type { PathNode } from '../store/node';
import { DELETE } from '../store/write';
import { findEdit, overlay, type Edit } from './edits';
import type { IdOf } from './rows';

interface Write {
  path: Key[];
  value: unknown;
  previous: unknown;
}

/** A way to find the record that `source` shows now, after it has turned to another. It gives nothing if there is none. */
export function pin(source: Bindable<unknown>): () => Bindable<unknown> | undefined {
  const { store } = source._node;
  const pinned = store.pinned?.();
  if (pinned) return () => viewOf(pinned.nodeFor(pinned, source._node.keysFrom()));
  const record = store.record?.();
  return () => (Object.is(store.record?.(), record) ? source : undefined);
}

/** Lays `edits` over the target, and writes what differs. If one write is refused, those before it are taken back. */
export function writeEdits(target: Bindable<unknown>, edits: (Edit | undefined)[], idOf: IdOf): void {
  let base = target._node.current();
  const held = base.handOut();
  if (isFailure(held) && held !== EMPTY) throwFailure(held, base);
  const theirs = held === EMPTY ? undefined : held;
  const mine = edits.reduce((value, edit) => overlay(value, edit, idOf), theirs);
  const edit = findEdit(theirs, mine, idOf);
  if (!edit) return;
  // An item is found once, by its key, as one of the writes may change that key.
  while (base.store.locate) base = base.store.locate(base);
  const { store } = base;
  const done: Write[] = [];
  try {
    for (const write of writesOf(edit, base, [], theirs)) {
      store.write(store.nodeFor(base, write.path), write.value);
      done.push(write);
    }
  } catch (error) {
    for (const { path, previous } of done.reverse()) store.write(store.nodeFor(base, path), previous);
    throw error;
  }
}

/** The writes that make `edit` at `path` below `base`. Each must be made before the next is asked for. */
function* writesOf(edit: Edit, base: PathNode, path: Key[], previous: unknown): Generator<Write> {
  if (edit.kind === 'value') return yield { path, value: edit.value, previous };
  const holder = previous as Container;
  if (edit.kind === 'fields') {
    for (const [key, inner] of edit.fields) {
      yield* writesOf(inner, base, [...path, toKey(key)], Object.hasOwn(holder, key) ? holder[key] : DELETE);
    }
    return;
  }
  const { from, rows, value } = edit;
  for (const [index, inner] of rows) yield* writesOf(inner, base, [...path, from[index]], holder[from[index]]);
  if (from.length === holder.length && from.every((old, index) => old === index)) return;
  // The rows are read back, so that the source keeps its own objects, which may be observed or of a class.
  const edited = base.store.nodeFor(base, path).handOut() as unknown[];
  yield { path, value: from.map((old, index) => (old < 0 ? value[index] : edited[old])), previous: edited };
}
