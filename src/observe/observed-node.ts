// The engine makes the nodes and observers of every store. Those of an observed store have a little more to do, and are
// given these classes afterwards, so that the core carries no hook for it.

import { isObject } from '../path/access';
import type { Key } from '../path/types';
import { PathNode } from '../store/node';
import { Observer } from '../store/observer';
import type { ObservedStore } from './observed-store';
import { asCallbackOf } from './own-changes';
import { findSensor } from './sensors/sensor';
import { checkAfter, isChecking } from './sensors/suspects';

/** Tells its store of each value that it hands out. */
class ObservedNode extends PathNode {
  override child(key: Key): PathNode {
    return asObservedNode(super.child(key));
  }

  override handOut(): unknown {
    const value = super.handOut();
    if (isObject(value)) (this.store as ObservedStore).handedOut(this, value);
    return value;
  }
}

export function asObservedNode(node: PathNode): PathNode {
  return node instanceof ObservedNode ? node : (Object.setPrototypeOf(node, ObservedNode.prototype) as PathNode);
}

/** A user's binding, which does not hear what its own callback changes in place. */
class ExcusedObserver extends Observer {
  override deliver(value: unknown): void {
    this.run(() => super.deliver(value), value);
  }

  override assignTo(value: unknown, target: unknown): void {
    this.run(() => super.assignTo(value, target), value);
  }

  override deliverChanges(): void {
    // What a check finds after the callback may be an earlier change, which its list must not lose, unless all was just checked.
    if (isChecking) this.run(() => super.deliverChanges());
    else asCallbackOf(this, () => super.deliverChanges());
  }

  private run(callback: () => void, value?: unknown): void {
    asCallbackOf(this, () => checkAfter(callback, findSensor(value)));
  }
}

/** The feeds behind undo, forms and lists are of other classes, and must hear every change. */
export function excuseOwnChanges(observer: Observer): void {
  if (observer.constructor === Observer) Object.setPrototypeOf(observer, ExcusedObserver.prototype);
}
