import type { KeyOption } from '../data/key-option';
import type { KeyRule } from '../data/keys';
import { demand } from '../errors';
import { isContainer, isObject, rejectReadOnly, type Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Path, PathInput, ValidPath } from '../path/types';
import { batch } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { isSame } from '../same';
import { asLoad, ruleOf, viewAt } from '../store/adapter';
import type { Bindable } from '../store/bindable';
import { isFailure } from '../store/failure';
import type { PathNode } from '../store/node';
import { DELETE } from '../store/write';
import { reconciled } from '../data/reconciled';
import { spliceAt } from '../store/splice';

/** Options of `reconcile`. */
type ReconcileOptions = {
  /** What identifies a row, at any depth. The default is what the store declares, or else `'id'`. */
  key?: KeyOption | undefined;
  /** Makes the write a load: no undo step, and no dirty form. */
  load?: boolean | undefined;
};

/** `next` is never changed, so it may be a read-only array, such as the `items` of a list. */
type ReadonlyArrayOf<V> = V extends unknown[] ? Readonly<V> : never;

/**
 * Makes the value at a path deep-equal to `next`, in one write. Every part that was equal keeps its identity, so only
 * what differs wakes its bindings. Array items are matched by key, and by position where they have none.
 *
 * @example
 * reconcile(app, 'people', await response.json(), { load: true });
 */
export function reconcile<T, const P extends Path>(
  store: Bindable<T>,
  path: ValidPath<T, P>,
  next: NoInfer<PathInput<T, P> | ReadonlyArrayOf<PathInput<T, P>>>,
  options?: ReconcileOptions,
): void {
  demand(arguments.length > 2, "a store, a path and a value; the whole store's path is ''");
  demand(options === undefined || isObject(options), 'options, as in { key, load }');
  demand(!(next instanceof Promise), 'a value and not a promise; await it first');
  const view = viewAt(store, path);
  const rule = ruleOf(view, options?.key);
  if (view._node.store.isReadOnly) rejectReadOnly(view._node);
  const write = (): void => untracked(() => reconcileAt(view._node.current(), next, rule));
  if (options?.load) asLoad(view, write);
  else batch(write);
}

function reconcileAt(node: PathNode, next: unknown, rule: KeyRule): void {
  const { store } = node;
  const previous = node.handOut();
  if (isFailure(previous)) return store.write(node, next);
  if (store.interceptor && !node.parent && isContainer(next)) return fillObserved(node, next, rule);
  const result = reconciled(previous, next, rule);
  if (!isSame(result, previous)) store.write(node, result);
}

/** An observed object cannot be replaced, so it takes the properties of `next`. */
function fillObserved(root: PathNode, next: Container, rule: KeyRule): void {
  const object = root.cached as Container;
  demand(Array.isArray(object) === Array.isArray(next), 'an array for an observed array, and else an object');
  if (Array.isArray(object)) {
    const items = reconciled(object, next, rule) as unknown[];
    if (items !== object) spliceAt(root, [[0, Infinity, items]]);
    return;
  }
  const { store } = root;
  const gone = Object.keys(object).filter((key) => !Object.hasOwn(next, key));
  // All that can be refused for its depth or its key comes before the first write.
  const writes = [...Object.keys(next), ...gone].map((key): [PathNode, unknown] => [
    store.nodeFor(root, [toKey(key)]),
    Object.hasOwn(next, key) ? reconciled(object[key], next[key], rule.below(key)) : DELETE,
  ]);
  // The object stays, but it may be another record from now on.
  root.onReplace?.(object, next);
  for (const [node, value] of writes) {
    if (!isSame(value, object[node.segment]) || !(node.segment in object)) store.write(node.current(), value);
  }
}
