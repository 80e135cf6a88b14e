// Looks through items and computeds, to the paths that hold what a view shows.

import type { Bindable } from './bindable';
import type { Computed } from './computed-store';
import type { PathNode } from './node';
import { isLoad } from './origin';

function nodesBehind(view: Bindable<unknown>): PathNode[] {
  const nodes = new Set([view._node.current()]);
  for (const node of nodes) {
    const { store } = node;
    store.pull();
    if (store.lens?.kind === 'item' && !store.isReadOnly) {
      try {
        nodes.add(store.lens.locate(node));
      } catch {
        // The row is missing, so nothing is behind it.
      }
    }
    for (let link = (store as Computed).inputs; link; link = link.nextInput) nodes.add(link.source as PathNode);
  }
  return [...nodes].filter(({ store }) => !store.isDerived || store.lens?.kind === 'draft');
}

/** Whether two views are made of the same paths, as two computeds are that one function makes twice. */
export function hasSameSources(a: Bindable<unknown>, b: Bindable<unknown>): boolean {
  const [left, right] = [nodesBehind(a), nodesBehind(b)];
  return left.length === right.length && left.every((node, at) => node.current() === right[at].current());
}

/** Whether a write to the view would now count as part of a load, as an observer's reply to one does. */
export function wouldLoad(view: Bindable<unknown>): boolean {
  return nodesBehind(view).some(({ store }) => isLoad(store));
}
