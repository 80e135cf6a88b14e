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
  return isObject(value) && typeof member(value as Node, 'nodeType') === 'number';
}

export function isElement(value: unknown): value is Element {
  return isNode(value) && member(value, 'nodeType') === ELEMENT_NODE;
}

export function demandTarget(valid: boolean, place: Place, expected: string): asserts valid {
  if (!valid) fail('INVALID_TARGET', place, `the target must be ${expected}`);
}

/** Calls `callback` when the elements below `element`, or the given attributes of them, change. */
export function watchTree(element: Element, attributeFilter: string[], callback: () => void): MutationObserver {
  const observer = new (member(element, 'ownerDocument').defaultView ?? globalThis).MutationObserver(callback);
  observer.observe(element, { childList: true, subtree: true, attributeFilter });
  return observer;
}

/** A cleanup that does not hold what it detaches. A binding holds its cleanup strongly, and so would hold elements. */
export function detacher(ref: Ref<{ detach(): void }>): () => void {
  return () => ref.deref()?.detach();
}
