// Writes a draft's edits to its source, path by path.

import { readPlain, type Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { nodeAt, viewOf, type Bindable } from '../store/bindable';
import { EMPTY, isFailure, throwFailure } from '../store/failure';
import { DELETE } from '../store/write';
import { findEdit, overlay, type Edit } from './draft-edits';
import type { IdOf } from './draft-rows';

interface Write {
  path: Key[];
  value: unknown;
  previous: unknown;
}

/** A way to find the record that `source` shows now, after it has turned to another. It gives nothing if there is none. */
export function pin(source: Bindable<unknown>): () => Bindable<unknown> | undefined {
  const { store } = source._node;
  const pinned = store.pinned?.();
  if (pinned) return () => viewOf(pinned.resolve(pinned, source._node.keys()));
  const record = store.record?.();
  return () => (Object.is(store.record?.(), record) ? source : undefined);
}

/** Lays `edits` over the target, and writes what differs. If one write is refused, those before it are taken back. */
export function writeEdits(target: Bindable<unknown>, edits: (Edit | undefined)[], idOf: IdOf): void {
  const held = target._node.current().handOut();
  if (isFailure(held) && held !== EMPTY) throwFailure(held, target._node);
  const theirs = held === EMPTY ? undefined : held;
  const mine = edits.reduce((value, edit) => overlay(value, edit, idOf), theirs);
  const done: Write[] = [];
  const put = (path: Key[], value: unknown): void => {
    const node = nodeAt(target, path);
    node.store.write(node, value);
  };
  try {
    eachWrite(findEdit(theirs, mine, idOf), [], theirs, (write) => (put(write.path, write.value), done.push(write)));
  } catch (error) {
    for (const { path, previous } of done.reverse()) put(path, previous);
    throw error;
  }

  function eachWrite(edit: Edit | undefined, path: Key[], previous: unknown, make: (write: Write) => void): void {
    if (edit?.kind === 'value') {
      make({ path, value: edit.value, previous });
    } else if (edit?.kind === 'fields') {
      const holder = previous as Container;
      // A new id goes last, as an item finds its record by the old one.
      const isId = (key: string): number => Number(idOf({ [key]: 0 }) !== undefined);
      for (const [key, inner] of [...edit.fields].sort(([a], [b]) => isId(a) - isId(b))) {
        eachWrite(inner, [...path, toKey(key)], Object.hasOwn(holder, key) ? readPlain(holder, key) : DELETE, make);
      }
    } else if (edit) {
      const { base, from, rows, value } = edit;
      for (const [index, inner] of rows) eachWrite(inner, [...path, from[index]], base[from[index]], make);
      if (from.length === base.length && from.every((old, index) => old === index)) return;
      // The rows are read back, so that the source keeps its own objects, which may be observed or of a class.
      const edited = nodeAt(target, path).handOut() as unknown[];
      make({ path, value: from.map((old, index) => (old < 0 ? value[index] : edited[old])), previous: edited });
    }
  }
}
