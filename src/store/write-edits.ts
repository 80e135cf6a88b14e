// Makes a store hold another version of its value, by writing only the paths that differ.

import { ABSENT } from '../data/parts';
import type { Edit } from '../data/edits';
import { MAX_SEGMENTS } from '../limits';
import type { Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import type { Bindable } from './bindable';
import type { PathNode } from './node';
import { DELETE } from './write';

interface Write {
  path: Key[];
  value: unknown;
  previous: unknown;
}

/** The node that a write to a view goes to. Throws if a row on the way is missing. */
export function writtenNode(view: Bindable<unknown>): PathNode {
  let node = view._node.current();
  while (node.store.lens?.kind === 'item') node = node.store.lens.locate(node);
  return node;
}

/** Writes `edit`, which was found against `theirs`, the view's value. If one write is refused, those before it are taken back. */
export function writeEdit(view: Bindable<unknown>, edit: Edit, theirs: unknown): void {
  // An item is found once, by its key, as one of the writes may change that key.
  const base = writtenNode(view);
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
  if (edit.kind === 'value' || path.length === MAX_SEGMENTS) {
    return yield { path, value: edit.value === ABSENT ? DELETE : edit.value, previous };
  }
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
  // The rows are read back, so that the store keeps its own objects, which may be observed or of a class.
  const edited = base.store.nodeFor(base, path).handOut() as unknown[];
  yield { path, value: from.map((old, index) => (old < 0 ? value[index] : edited[old])), previous: edited };
}
