import { nodeAt, viewOf, type Bindable } from '../store/bindable';
import type { PathNode } from '../store/node';
import type { Change } from '../store/types';
import { DELETE } from '../store/write';

/** Makes `changes` again, or takes them back. If one is refused, those before it are reverted. */
export function replay(view: Bindable<unknown>, changes: readonly Change[], isBackwards: boolean): void {
  const applied: Change[] = [];
  try {
    for (const change of isBackwards ? [...changes].reverse() : changes) {
      apply(view, change, isBackwards);
      applied.push(change);
    }
  } catch (error) {
    for (const change of applied.reverse()) apply(view, change, !isBackwards);
    throw error;
  }
}

function apply(view: Bindable<unknown>, { kind, path, value, previous }: Change, isBackwards: boolean): void {
  const node = nodeAt(view, path);
  if (kind === (isBackwards ? 'add' : 'delete')) node.store.write(node, DELETE);
  else if (kind === 'delete' && isIndex(node)) insert(node, previous);
  else node.store.write(node, isBackwards ? previous : value);
}

function isIndex({ parent, key }: PathNode): boolean {
  return typeof key === 'number' && Array.isArray(parent!.read());
}

function insert({ parent, key, store }: PathNode, item: unknown): void {
  const view = viewOf<unknown[]>(parent!);
  const list = store.copiesOnWrite(view.value) ? view.value.slice() : view.value;
  list.splice(key as number, 0, item);
  if (list === view.value) view.notify();
  else view.update(list);
}
