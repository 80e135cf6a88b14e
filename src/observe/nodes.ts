import type { PathNode } from '../store/node';

/** The nodes from the root down to `node`. */
export function pathTo(node: PathNode): PathNode[] {
  return node.parent ? [...pathTo(node.parent), node] : [node];
}

/** The objects on the way to a node. */
export function valuesAbove({ parent }: PathNode): unknown[] {
  return parent ? pathTo(parent).map(({ cached }) => cached) : [];
}

/** The value at a node, or nothing if a getter on the way throws. Whoever reads the node gets that error. */
export function valueAt(node: PathNode): unknown {
  try {
    return node.readValue();
  } catch {
    return undefined;
  }
}
