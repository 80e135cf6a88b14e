// What persisted stores hear from outside: that another writer saved, or that the page is going away. One set of
// listeners serves them all and holds them weakly, so a store that is dropped can be collected.

import { weakRef, type Ref } from '../../store/adapter';
import { unlessRefused } from '../refused';

export interface PageListener {
  readonly key: string;
  readonly storage: object;
  /** The key may have changed. With `wasRemoved`, what it held may have been removed on purpose. */
  keyChanged(wasRemoved: boolean): void;
  webStorageChanged(event: StorageEvent): void;
  /** The page is out of sight, and a phone may discard it with no further event. */
  pageHidden(): void;
  /** The page is closing or going into the back-forward cache, and may hear no answer to anything. */
  pageLeaving(): void;
}

/** A bare key says that it was saved. Pages that run an earlier release understand only that. */
type Message = string | { removed: string } | { greeting: 'hello' | 'reply' };

const CHANNEL = 'bindable-ts/persist';
const listeners = new Map<string, Set<Ref<PageListener>>>();
let channel: BroadcastChannel | undefined;
let isLeaving = false;
let isAccompanied = false;

const handlers: Record<string, (event: never) => void> = {
  storage: (event: StorageEvent) => everyone().forEach((listener) => listener.webStorageChanged(event)),
  pagehide() {
    isLeaving = true;
    everyone().forEach((listener) => listener.pageLeaving());
    // A message that arrives in the back-forward cache would evict the page.
    closeChannel();
  },
  pageshow(event: PageTransitionEvent) {
    isLeaving = false;
    openChannel();
    if (event.persisted) everyone().forEach((listener) => listener.keyChanged(true));
  },
  visibilitychange() {
    if (globalThis.document?.visibilityState !== 'hidden') return;
    everyone().forEach((listener) => (isLeaving ? listener.pageLeaving() : listener.pageHidden()));
  },
};

/** Whether another page or worker of this origin has been heard to use persistence. */
export const hasCompany = (): boolean => isAccompanied;

/** Whether the page has had its `pagehide`. Its tasks may still run for a moment. */
export const hasLeft = (): boolean => isLeaving;

/** Returns the function that stops listening. */
export function listenToPage(listener: PageListener): () => void {
  const { key } = listener;
  const ref = weakRef(listener);
  if (!listeners.size) {
    for (const type in handlers) unlessRefused(() => addEventListener(type, handlers[type] as EventListener));
    isLeaving = false;
    openChannel();
  }
  listeners.set(key, (listeners.get(key) ?? new Set()).add(ref));
  return () => stopListening(key, ref);
}

function stopListening(key: string, ref: Ref<PageListener>): void {
  if (!listeners.get(key)?.delete(ref)) return;
  if (!listeners.get(key)!.size) listeners.delete(key);
  if (listeners.size) return;
  for (const type in handlers) unlessRefused(() => removeEventListener(type, handlers[type] as EventListener));
  closeChannel();
}

function listenersOf(key: string): PageListener[] {
  return [...(listeners.get(key) ?? [])].flatMap((ref) => ref.deref() ?? (stopListening(key, ref), []));
}

const everyone = (): PageListener[] => [...listeners.keys()].flatMap(listenersOf);

/** In Node, an open channel or a timer keeps the process alive unless it is told not to. */
const unref = (handle: unknown): void => (handle as { unref?(): void }).unref?.();

const newChannel = (): BroadcastChannel | undefined => unlessRefused(() => new BroadcastChannel(CHANNEL));

function openChannel(): void {
  if (channel || !(channel = newChannel())) return;
  channel.onmessage = ({ data }: MessageEvent<Message>) => {
    isAccompanied = true;
    if (typeof data === 'string') listenersOf(data).forEach((listener) => listener.keyChanged(false));
    else if ('removed' in data) listenersOf(data.removed).forEach((listener) => listener.keyChanged(true));
    else if (data.greeting === 'hello') post({ greeting: 'reply' });
  };
  unref(channel);
  post({ greeting: 'hello' });
}

function closeChannel(): void {
  channel?.close();
  channel = undefined;
}

function post(message: Message): void {
  const sender = channel ?? newChannel();
  unlessRefused(() => sender?.postMessage(message));
  if (sender !== channel) sender?.close();
}

export function tellOtherPages(key: string, wasRemoved: boolean): void {
  if (wasRemoved) post({ removed: key });
  post(key);
}

/** The stores that will be told in the next task, and whether their key was removed. */
const untold = new Map<PageListener, boolean>();

export function tellThisPage(writer: PageListener, wasRemoved: boolean): void {
  for (const listener of listenersOf(writer.key)) {
    if (listener === writer) continue;
    // Another storage object may be a wrapper around the same data. Most are not, so they are told once for many saves.
    if (listener.storage !== writer.storage) untold.set(listener, wasRemoved || !!untold.get(listener));
    // A store that saved before it heard of a removal would bring the value back.
    else if (wasRemoved) listener.keyChanged(true);
    else void Promise.resolve().then(() => listener.keyChanged(false));
  }
  if (untold.size) unlessRefused(() => unref(setTimeout(tellTheUntold)));
}

function tellTheUntold(): void {
  const news = [...untold];
  untold.clear();
  for (const [listener, wasRemoved] of news) listener.keyChanged(wasRemoved);
}
