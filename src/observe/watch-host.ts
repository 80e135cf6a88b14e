import type { Key } from '../path/types';
import type { PathNode } from '../store/node';
import type { Observer } from '../store/observer';
import type { Mutation, Sensor } from './sensors/sensor';

/** What the watches on paths and on lists ask of their store. */
export interface WatchHost {
  /** Whether the root is a class instance that was first observed in this job, so that it may still be under construction. */
  readonly isYoung: boolean;
  /** Whether anything but a list observes the node itself. */
  hasReaders(node: PathNode): boolean;
  /** Runs `open`, which adds the observer of a list's log to `node`, and returns that. A list has a region of its own. */
  openRowTap(node: PathNode, open: () => void): Observer;
  isRowTap(observer: Observer): boolean;
  /** Whether a mutation of the node's holder is a write through the store by this very path, which the engine announces. */
  isWrittenAt(node: PathNode, mutation: Mutation): boolean;
  /** If a mutation is a write through the store by a path below `node`: the keys from there to the object that changed. */
  writtenBelow(node: PathNode, mutation: Mutation): Key[] | undefined;
  /** Whether a getter on the way to the node is running, so that the change is that getter's own. */
  isGetterRunningAt(node: PathNode): boolean;
  /** Whether the sensor's object, at `keys` below `node`, is part of the model, and not something that a getter made. */
  isStored(node: PathNode, keys: Key[], sensor: Sensor): boolean;
}
