// Tells watchers that their element may have entered or left a document. One MutationObserver serves them all.
//
// A watcher is found from the nodes that a mutation names, and never by going through all watchers. That keeps the cost
// of a mutation apart from their number, and touches no element that waits to be collected.
//
//   in a document:   listed at the element and at each ancestor, one of which is named when it leaves or moves
//   outside:         listed at the element alone, which a walk through each added subtree finds
//
// No mutation is reported for a shadow root that has not been seen. One IntersectionObserver finds what comes into sight
// there, and the poll finds the rest.

import { isElement, member } from '../nodes';

/** Wants to know where one element is. The element holds it. */
export interface Watcher {
  readonly element: Element;
  /** The nodes at which it is listed. */
  places: Node[];
  /** Called when the element may have arrived, moved or left. It must not throw. */
  check(): void;
}

const listed = new WeakMap<Node, Set<Watcher>>();
/** The shadow roots around watched elements, by host. A closed one cannot be found in another way. */
const shadowRoots = new WeakMap<Element, ShadowRoot>();
/** The documents of frames and pop-ups that are gone. Their elements still claim to be connected. */
const discarded = new WeakSet<Document>();

let observer: MutationObserver | undefined;
let sight: IntersectionObserver | undefined;
let observed = new WeakSet<Node>();
let watchers = 0;
let waiting = 0;

export function isInDocument(element: Element): boolean {
  return member(element, 'isConnected') && !discarded.has(member(element, 'ownerDocument'));
}

/** Counts watchers as they start (1) and end (-1). With none, the page's mutations cost nothing. */
export function countWatcher(change: number): void {
  if ((watchers += change)) return;
  observer?.disconnect();
  sight?.disconnect();
  observer = sight = undefined;
  observed = new WeakSet();
}

/** Counts the watchers whose element is outside. With none, added subtrees are not walked. */
export function countWaiting(change: number): void {
  waiting += change;
}

/** Lists `watcher` by where its element is now, and observes the trees that it is in. */
export function list(watcher: Watcher): void {
  const { element } = watcher;
  const document = member(element, 'ownerDocument');
  const ancestors: Node[] = [];
  unlist(watcher);
  observeDocument(document);
  for (let node: Node | null = element; node; node = parentOf(node)) {
    ancestors.push(node);
    if (!isShadowRoot(node)) continue;
    shadowRoots.set(node.host, node);
    observe(node, document);
  }
  // An ancestor outside a document can lose the element unseen, and must not hold it after that.
  const isThere = isInDocument(element);
  watcher.places = isThere ? ancestors : [element];
  if (isThere) sight?.unobserve(element);
  else if ('IntersectionObserver' in globalThis) (sight ??= new IntersectionObserver(checkSighted)).observe(element);
  for (const node of watcher.places) listed.set(node, (listed.get(node) ?? new Set()).add(watcher));
}

export function unlist(watcher: Watcher): void {
  for (const node of watcher.places.splice(0)) {
    const others = listed.get(node)!;
    others.delete(watcher);
    if (others.size) continue;
    listed.delete(node);
    if (node === watcher.element) sight?.unobserve(watcher.element);
  }
}

function isShadowRoot(node: Node): node is ShadowRoot {
  return member(node, 'nodeType') === 11 && 'host' in node;
}

function parentOf(node: Node): Node | null {
  return isShadowRoot(node) ? node.host : member(node, 'parentNode');
}

function observeDocument(document: Document): void {
  if (observed.has(document)) return;
  observe(document, document);
  if (document !== globalThis.document) document.defaultView?.addEventListener('pagehide', discard);
}

function observe(root: Node, document: Document): void {
  if (observed.has(root)) return;
  observed.add(root);
  // A frame's own class stops working with the frame. Only a simulated DOM lacks the global one.
  observer ??= new (globalThis.MutationObserver ?? document.defaultView!.MutationObserver)(checkMutated);
  observer.observe(root, { childList: true, subtree: true });
}

function discard({ persisted, target }: PageTransitionEvent): void {
  if (persisted) return;
  discarded.add(target as Document);
  for (const watcher of [...(listed.get(target as Document) ?? [])]) watcher.check();
}

function checkSighted(entries: IntersectionObserverEntry[]): void {
  const sighted = entries.filter(({ isIntersecting }) => isIntersecting);
  for (const watcher of sighted.flatMap(({ target }) => [...(listed.get(target) ?? [])])) watcher.check();
}

function checkMutated(records: MutationRecord[]): void {
  const found = new Set<Watcher>();
  const gather = (node: Node): void => listed.get(node)?.forEach((watcher) => found.add(watcher));
  for (const { removedNodes, addedNodes } of records) {
    removedNodes.forEach(gather);
    if (waiting) addedNodes.forEach((node) => isElement(node) && eachElement(node, gather));
  }
  for (const watcher of found) watcher.check();
}

/** Visits `top` and the elements below it, those in shadow trees too. */
function eachElement(top: Element, visit: (element: Element) => void): void {
  const trees: ParentNode[] = [top];
  const enter = (element: Element): void => {
    const shadowRoot = shadowRoots.get(element) ?? member(element, 'shadowRoot');
    visit(element);
    if (shadowRoot) trees.push(shadowRoot);
  };
  enter(top);
  for (const tree of trees) member(tree, 'querySelectorAll')('*').forEach(enter);
}
