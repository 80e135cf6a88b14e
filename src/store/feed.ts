// The change feed: `onChange`, with the origin of each write.

import type { Binding, Handle, LifetimeOptions } from '../reactive/binding';
import { batch, delivery, lastTurn, observing, runningTurn, type Turn } from '../reactive/queue';
import type { Bindable } from './bindable';
import { Observer, type Callbacks } from './observer';
import type { Store } from './store';
import { bindCallback } from './target';
import type { Change } from './types';

/** A change, and who made it: the feed's own `write`, a load (or an observer in reply to one), or anything else. */
export interface FedChange extends Change {
  origin: 'own' | 'load' | 'edit';
  /** Whether an observer was running when the change was listed. */
  isReply?: boolean;
}

/** The writes at, below and above one view. */
export interface Feed extends Binding, Pick<Handle, 'onClose' | 'endOn'> {
  /** Removes and returns the changes that wait to be delivered, as they do inside a batch. */
  takeWaiting(): FedChange[];
  /** Runs `write` in a batch, and marks its changes as this feed's own. What observers write in reply is not. */
  writeOwn(write: () => void): void;
}

let isLoading = false;
/** The turns that a load has set off, and the store that it loaded. */
const loads = new WeakMap<Turn, Store | undefined>();
let loadedIn = 0;

/** The store whose load the running observer replies to, directly or through other observers. */
function loadBehind(start: Turn | undefined): Store | undefined {
  if (!start || loadedIn !== delivery) return undefined;
  let turn = start;
  while (turn.causedBy && !loads.has(turn)) turn = turn.causedBy;
  const store = loads.get(turn);
  loads.set(start, store);
  return store;
}

class FeedObserver extends Observer implements Feed {
  override changes: FedChange[] | undefined = [];
  onNote: ((change: FedChange) => void) | undefined;
  private isWriting: boolean = false;

  override note(change: Change): void {
    const { store } = this.node;
    const loaded = loadBehind(runningTurn);
    // A store that follows others, as a computed does, finds out about their load only when it is delivered.
    const isLoad = isLoading || loaded === store || (!!loaded && !!store.isDerived);
    (change as FedChange).origin = this.isWriting ? 'own' : isLoad ? 'load' : 'edit';
    (change as FedChange).isReply = observing;
    super.note(change);
    this.onNote?.(change as FedChange);
  }

  takeWaiting(): FedChange[] {
    if (!this.closed) this.node.store.pull();
    return this.changes?.splice(0) ?? [];
  }

  writeOwn(write: () => void): void {
    batch(() => {
      const outer = this.isWriting;
      // A computed lists its changes when it is read, so it is read on both sides of the write.
      this.node.store.pull();
      this.isWriting = true;
      try {
        write();
        this.node.store.pull();
      } finally {
        this.isWriting = outer;
      }
    });
  }
}

/** Calls `callback` after each write or batch, as `onChange` does. It reads no value, so it causes no copying. */
export function followChanges(
  view: Bindable<unknown>,
  callback: (changes: FedChange[]) => void,
  options: LifetimeOptions = {},
): Feed {
  return bindCallback(new FeedObserver(view._node), callback as Callbacks['call'], options) as FeedObserver;
}

/** Calls `hear` with each change as it is made, so that the writer is on the stack. `hear` must not write. */
export function hearWrites(view: Bindable<unknown>, hear: (change: FedChange) => void): Feed {
  const observer = new FeedObserver(view._node);
  bindCallback(observer, () => {}, {});
  observer.onNote = hear;
  return observer;
}

/** Runs `fn`, and marks the changes that it lists as a load. */
export function whileLoading(fn: () => void): void {
  const outer = isLoading;
  isLoading = true;
  try {
    fn();
  } finally {
    isLoading = outer;
  }
}

/** Runs `write` in a batch, as a load of the store behind `view`: data that arrived, and that nobody here edited. */
export function asLoad(view: Bindable<unknown>, write: () => void): void {
  const { store } = view._node;
  batch(() => {
    const outer = isLoading;
    if (store.listeners) store.pull();
    const last = lastTurn;
    isLoading = true;
    try {
      write();
      if (store.listeners) store.pull();
    } finally {
      isLoading = outer;
      loadedIn = delivery;
      for (let turn = last.nextTurn; turn; turn = turn.nextTurn) loads.set(turn, store);
    }
  });
}
