// What is in a control before it is bound: text that was typed before the script ran, or that the browser restored.

import { batch } from '../../index';
import { isObject } from '../../path/access';
import type { Ref } from '../../store/adapter';
import { isNothing } from './control';

const everBound = new WeakSet<Element>();
/** Lists that early ticks alone have filled. The other boxes of the group may add to them. */
const earlyLists = new WeakSet<object>();
const loading = new WeakMap<Document, Ref<{ afterLoad(): void }>[]>();
let isReading = false;

/** Whether this is the first time that anything binds `element`. Whatever it holds later on, a binding put there. */
export function claimFirstBinding(element: Element): boolean {
  return !everBound.has(element) && !!everBound.add(element);
}

/** Whether early input may replace `stored`. */
export function isVacant(stored: unknown): boolean {
  if (Array.isArray(stored)) return !stored.length || earlyLists.has(stored);
  return isNothing(stored) || stored === '' || stored === false;
}

export function noteEarlyValue(value: unknown): void {
  if (isObject(value)) earlyLists.add(value);
}

function navigationOf({ ownerDocument }: Element): PerformanceNavigationTiming | undefined {
  return ownerDocument.defaultView?.performance?.getEntriesByType?.('navigation')[0] as PerformanceNavigationTiming;
}

/** Whether the page was reached by Back or Forward, so that the browser fills in what its controls last held. */
export function isRevisited(element: Element): boolean {
  return element.isConnected && navigationOf(element)?.type === 'back_forward';
}

export const isLoading = (element: Element): boolean => loading.has(element.ownerDocument);

/** Chromium restores controls as the page finishes loading, which is after most scripts have bound them. */
export function awaitLoad(element: Element, waiter: Ref<{ afterLoad(): void }>): void {
  const page = element.ownerDocument;
  if (!page.defaultView || (page.readyState === 'complete' && navigationOf(element)?.loadEventEnd !== 0)) return;
  if (!loading.has(page)) listenForLoad(page);
  loading.get(page)!.push(waiter);
}

function listenForLoad(page: Document): void {
  loading.set(page, []);
  page.defaultView!.addEventListener('pageshow', () => setTimeout(() => readRestored(page, true)), { once: true });
}

/** Reads in one batch, or the first box of a group would clear the ticks of those that have not been read yet. */
export function readRestored(page: Document, hasLoaded?: boolean): void {
  const waiters = loading.get(page);
  if (!waiters || isReading) return;
  isReading = true;
  try {
    batch(() => waiters.forEach((waiter) => waiter.deref()?.afterLoad()));
  } finally {
    isReading = false;
    if (hasLoaded) loading.delete(page);
  }
}
