// Waits for a custom element to be defined, connected and rendered.

import type { Ref } from '../../store/adapter';
import { isCustom, peek } from './kinds';

/** Something that waits. It is held weakly, as an element may never be ready. */
export interface Waiter {
  retry(): void;
}

const FIRST_DELAY = 4;
const LONGEST_DELAY = 1000;

const polled = new Set<Ref<Waiter>>();
let timer: ReturnType<typeof setTimeout> | undefined;
let delay = FIRST_DELAY;

/** Whether a custom element is known to have its first rendering still ahead. */
export function isUnready(element: Element): boolean {
  if (!isCustom(element)) return false;
  const { hasUpdated } = element as { hasUpdated?: unknown };
  if (typeof hasUpdated === 'boolean') return !hasUpdated;
  return !element.matches(':defined') || (!element.isConnected && 'connectedCallback' in element);
}

/** The promise of an element that renders in a microtask, as those of Lit do. */
function renderingOf(element: Element): Promise<unknown> | undefined {
  const rendering = isCustom(element) ? (peek(element, 'updateComplete') as Promise<unknown> | undefined) : undefined;
  // A rendering that fails is the element's own to report.
  return rendering?.then ? rendering.then(undefined, () => {}) : undefined;
}

/** The elements whose blank message has lasted so long that it must be their verdict. */
const blankForGood = new WeakSet<Element>();

/**
 * Some elements call themselves invalid, with a blank message, while they check a value or load their locale. Where a
 * page can set the message, a blank one is the page's own.
 */
export function isCheckingValidity(element: Element): boolean {
  if (!isCustom(element) || 'setCustomValidity' in element) return false;
  const isBlank = /^\s+$/.test(String(peek(element, 'validationMessage')));
  if (!isBlank) blankForGood.delete(element);
  return isBlank && !blankForGood.has(element);
}

/** A promise to wait for, if a custom element does not know its validity yet. */
export function pendingValidity(element: Element): Promise<unknown> | undefined {
  if (isCustom(element) && peek(element, 'isUpdatePending')) return renderingOf(element);
  return isCheckingValidity(element) ? awaitVerdict(element) : undefined;
}

async function awaitVerdict(element: Element): Promise<void> {
  for (let wait = 1; isCheckingValidity(element); wait *= 2) {
    if (wait > 2 * LONGEST_DELAY) blankForGood.add(element);
    else await new Promise((resolve) => setTimeout(resolve, wait));
  }
}

/** Retries once the element's class is defined. Says false, and does nothing, if it is defined already. */
export function retryWhenDefined(element: Element, waiter: Ref<Waiter>): boolean {
  const registry = registryOf(element);
  if (!isCustom(element) || element.matches(':defined') || !registry || registry.get(element.localName)) return false;
  void registry.whenDefined(element.localName).then(() => waiter.deref()?.retry());
  return true;
}

/** An element that was outside the document when its class was defined does not get that class by itself. */
export function upgrade(element: Element): void {
  if (isCustom(element)) registryOf(element)?.upgrade(element);
}

function registryOf(element: Element): CustomElementRegistry | undefined {
  const { customElementRegistry } = element as { customElementRegistry?: CustomElementRegistry | null };
  return customElementRegistry ?? (element.ownerDocument.defaultView ?? globalThis).customElements;
}

/** Retries after the element's next rendering, or else in a microtask. */
export function retrySoon(element: Element, waiter: Ref<Waiter>): void {
  void (renderingOf(element) ?? Promise.resolve()).then(() => waiter.deref()?.retry());
}

/** Nothing reports that an element was connected, or has rendered in its own way, so all share one slowing poll. */
export function retryLater(waiter: Ref<Waiter>, isNew: boolean): void {
  polled.add(waiter);
  if (isNew && delay > FIRST_DELAY) {
    clearTimeout(timer);
    [timer, delay] = [undefined, FIRST_DELAY];
  }
  if (timer) return;
  timer = setTimeout(poll, delay);
  // Under jsdom, the poll must not keep Node running.
  (timer as { unref?(): void }).unref?.();
}

function poll(): void {
  [timer, delay] = [undefined, Math.min(delay * 2, LONGEST_DELAY)];
  // Each has a microtask of its own, so that an error stops no other.
  for (const waiter of polled) queueMicrotask(() => waiter.deref()?.retry());
  polled.clear();
}
