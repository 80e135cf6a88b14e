import { fail, type Place } from '../errors';
import { isObject } from '../path/access';
import type { Ref } from '../store/adapter';

const ELEMENT_NODE = 1;

/** A member of a node, read from its class. On a form, a control named `elements` or `reset` hides the real one. */
export function member<N extends object, K extends keyof N>(node: N, key: K): N[K] {
  const found: unknown = Reflect.get(Object.getPrototypeOf(node) ?? {}, key, node);
  return (typeof found === 'function' ? found.bind(node) : found) as N[K];
}

/** Goes by `nodeType`, so that nodes of another window pass too. */
export function isNode(value: unknown): value is Node {
  return nodeTypeOf(value) !== undefined;
}

export function isElement(value: unknown): value is Element {
  return nodeTypeOf(value) === ELEMENT_NODE;
}

function nodeTypeOf(value: unknown): number | undefined {
  if (!isObject(value)) return undefined;
  const own: unknown = (value as Node).nodeType;
  // Only on a form can that be a control, and the plain read is several times as fast.
  const type = isObject(own) ? member(value as Node, 'nodeType') : own;
  return typeof type === 'number' ? type : undefined;
}

/**
 * Whether a helper's arguments after the store are a path and a node, as opposed to a node alone. Where no node is found,
 * a `null` from `querySelector` is taken for the missing target that it is, and not for a path.
 */
export function startsWithPath(rest: unknown[]): boolean {
  const first = rest[0];
  return typeof first === 'string' || Array.isArray(first) || (isNode(rest[1]) && !isNode(first));
}

export function demandTarget(valid: boolean, place: Place, expected: string): asserts valid {
  if (!valid) fail('INVALID_TARGET', place, `the target must be ${expected}`);
}

/** Calls `callback` when the given attributes of `element` change and, if `isDeep`, those or the nodes below it. */
export function watchTree(
  element: Element,
  attributeFilter: string[],
  callback: (records: MutationRecord[]) => void,
  isDeep: boolean = true,
): MutationObserver {
  const observer = new (member(element, 'ownerDocument').defaultView ?? globalThis).MutationObserver(callback);
  observer.observe(element, { childList: isDeep, subtree: isDeep, attributeFilter });
  return observer;
}

/** Calls `then` once an event has been dispatched, and the browser has done or undone what the event announced. */
export function afterEvent(event: Event, then: () => void): void {
  let isDone = false;
  const finish = (): void => {
    // After a click, microtasks run while the event is still being dispatched.
    if (isDone || event.eventPhase !== event.NONE) return;
    isDone = true;
    then();
  };
  queueMicrotask(finish);
  setTimeout(finish);
}

/** A cleanup that does not hold what it detaches. A binding holds its cleanup strongly, and so would hold elements. */
export function detacher(ref: Ref<{ detach(): void }>): () => void {
  return () => ref.deref()?.detach();
}
