import type { Key } from '../path/types';
import type { PathNode } from '../store/node';

/** The nodes from the root down to `node`. */
export function pathTo(node: PathNode): PathNode[] {
  return node.parent ? [...pathTo(node.parent), node] : [node];
}

/** The objects on the way to a node. */
export function valuesAbove({ parent }: PathNode): unknown[] {
  return parent ? pathTo(parent).map(({ cached }) => cached) : [];
}

/** Brings the nodes along `keys` up to date, as a write through the store would. A feed finds a change's rows in them. */
export function readDown(top: PathNode, keys: Key[]): void {
  for (const node of pathTo(top.store.nodeFor(top, keys)).slice(pathTo(top).length)) {
    // A node in use has a watch, which must still find the change for itself.
    if (!node.useCount) node.store.remember(node, node.readFromParent());
  }
}

/** The value at a node, or nothing if a getter on the way throws. Whoever reads the node gets that error. */
export function valueAt(node: PathNode): unknown {
  try {
    return node.readValue();
  } catch {
    return undefined;
  }
}
