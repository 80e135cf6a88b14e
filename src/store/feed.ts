// The change feed: `onChange`, with the origin of each write.

import type { Binding, Handle, LifetimeOptions } from '../reactive/binding';
import { batch, delivery, depth } from '../reactive/queue';
import type { Bindable } from './bindable';
import { Observer, type Callbacks } from './observer';
import type { Store } from './store';
import { bindCallback } from './target';
import type { Change } from './types';

/** A change, and who made it: the feed's own `write`, a load (or an observer in reply to one), or anything else. */
export interface FedChange extends Change {
  origin: 'own' | 'load' | 'edit';
}

/** The writes at, below and above one view. */
export interface Feed extends Binding, Pick<Handle, 'onClose' | 'endOn'> {
  /** Removes and returns the changes that wait to be delivered, as they do inside a batch. */
  takeWaiting(): FedChange[];
  /** Runs `write` in a batch, and marks its changes as this feed's own. What observers write in reply is not. */
  writeOwn(write: () => void): void;
}

let isLoading = false;
const loadedIn = new WeakMap<Store, number>();

class FeedObserver extends Observer implements Feed {
  override changes: FedChange[] | undefined = [];
  private isWriting: boolean = false;

  override note(change: Change): void {
    const isLoad = isLoading || loadedIn.get(this.node.store) === delivery;
    (change as FedChange).origin = this.isWriting ? 'own' : isLoad ? 'load' : 'edit';
    super.note(change);
  }

  takeWaiting(): FedChange[] {
    return this.changes?.splice(0) ?? [];
  }

  writeOwn(write: () => void): void {
    batch(() => {
      const outer = this.isWriting;
      this.isWriting = true;
      try {
        write();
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

/** Runs `write` in a batch, as a load of the store behind `view`: data that arrived, and that nobody here edited. */
export function asLoad(view: Bindable<unknown>, write: () => void): void {
  if (!depth) loadedIn.set(view._node.store, delivery);
  batch(() => {
    const outer = isLoading;
    isLoading = true;
    try {
      write();
    } finally {
      isLoading = outer;
    }
  });
}
