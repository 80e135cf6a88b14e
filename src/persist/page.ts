// What the page tells persisted stores: that another tab wrote, or that it is going away. One set of listeners serves
// them all and holds them weakly, so a store that is dropped can be collected.

import { weakRef, type Ref } from '../store/adapter';

export interface PageListener {
  /** `key` is null when a whole storage was cleared, or when any key may have changed. */
  storageChanged(key: string | null): void;
  pageHiding(): void;
}

const listeners = new Set<Ref<PageListener>>();
/** Only Web Storage has an event of its own. */
let channel: BroadcastChannel | undefined;

const handlers: Record<string, (event: never) => void> = {
  storage: (event: StorageEvent) => tellAll((listener) => listener.storageChanged(event.key)),
  // A page in the back-forward cache hears of no writes.
  pageshow: (event: PageTransitionEvent) => event.persisted && tellAll((listener) => listener.storageChanged(null)),
  pagehide: () => tellAll((listener) => listener.pageHiding()),
  // A phone may discard a hidden page with no further event.
  visibilitychange: () => document.visibilityState === 'hidden' && tellAll((listener) => listener.pageHiding()),
};

/** Returns the function that stops listening. */
export function listenToPage(listener: PageListener): () => void {
  if (typeof addEventListener !== 'function') return () => {};
  const ref = weakRef(listener);
  if (listeners.add(ref).size === 1) {
    for (const type in handlers) addEventListener(type, handlers[type] as EventListener);
    if (typeof document === 'object' && typeof BroadcastChannel === 'function') {
      channel = new BroadcastChannel('bindable-ts/persist');
      channel.onmessage = onMessage;
    }
  }
  return () => leave(ref);
}

function onMessage({ data }: MessageEvent<string>): void {
  tellAll((listener) => listener.storageChanged(data));
}

function leave(ref: Ref<PageListener>): void {
  if (!listeners.delete(ref) || listeners.size) return;
  for (const type in handlers) removeEventListener(type, handlers[type] as EventListener);
  channel?.close();
  channel = undefined;
}

function tellAll(tell: (listener: PageListener) => void): void {
  for (const ref of [...listeners]) {
    const listener = ref.deref();
    if (listener) tell(listener);
    else leave(ref);
  }
}

export function tellOtherTabs(key: string): void {
  channel?.postMessage(key);
}
