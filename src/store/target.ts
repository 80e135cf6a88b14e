// Turns the arguments of `bind` into an Observer.

import { demandFunction, fail } from '../errors';
import { hasKey, isObject, readKeys, type Container } from '../path/access';
import { parsePath } from '../path/parse';
import type { Key, Path } from '../path/types';
import { defer } from '../reactive/weak';
import type { PathNode } from './node';
import { Observer, type Callbacks } from './observer';
import type { Store } from './store';
import type { BindOptions } from './types';

export type AnyOptions = BindOptions<unknown> & { transform?: ((value: unknown) => unknown) | undefined };

/** Binds `call`. It lives as long as the store, and `options.owner` and `anchor` if given. */
export function bindCallback(
  observer: Observer,
  call: Callbacks['call'],
  { owner, signal, immediate, equals }: AnyOptions,
  anchor?: object,
  error?: Callbacks['error'],
  forewarn?: Callbacks['forewarn'],
): Observer {
  demandFunction(call, 'the callback');
  if (equals) demandFunction(equals, 'equals');
  observer.hold({ call, equals, error, forewarn, owner }, owner, anchor);
  return observer.activate(signal, immediate);
}

// Targets come in runs with one path, as the cells of a table do.
let lastPath: Path = '';
let lastKeys: Key[] = [];

/** Binds a property of an object. */
export function bindObject(node: PathNode, target: unknown, path: Path, options: AnyOptions): Observer {
  if (path !== lastPath || isObject(path)) lastKeys = parsePath(path);
  lastPath = path;
  const keys = lastKeys;
  const key = keys.at(-1);
  if (!isObject(target)) fail('INVALID_TARGET', keys, `the target is ${String(target)}; pass an object`);
  if (key === undefined) fail('INVALID_TARGET', keys, 'name a property of the target');
  targetParent(target, keys);

  const observer = new Observer(node);
  if (keys.length > 1 || options.transform || options.equals || options.owner !== undefined) {
    return bindCallback(observer, assigner(target, keys, transformOf(options)), options, target);
  }
  // The usual binding needs no closure: the target is its own sink.
  observer.targetKey = key;
  observer.sink = target as Container;
  defer(observer);
  return observer.activate(options.signal, options.immediate);
}

function assigner(target: object, keys: Key[], transform: (value: unknown) => unknown): Callbacks['call'] {
  return (value) => {
    const result = transform(value);
    targetParent(target, keys)[keys.at(-1)!] = result;
  };
}

function targetParent(target: object, keys: Key[]): Container {
  const last = keys.length - 1;
  const parent = readKeys(target, keys, last);
  // Called for what it throws.
  if (last || keys[last] === 'constructor') hasKey(parent, keys[last], keys);
  if (!isObject(parent)) rejectParent(keys);
  return parent as Container;
}

function rejectParent(place: Key[] | PathNode): never {
  fail('INVALID_TARGET', place, 'the parent is missing; set it first');
}

/** Binds a path of another store. The anchor is that store, as the view that named it may be temporary. */
export function bindStore(node: PathNode, target: PathNode, options: AnyOptions): Observer {
  const { store, parent } = target;
  const transform = transformOf(options);
  if (store.isReadOnly) fail('INVALID_TARGET', target, 'the target is read-only; write to its source');
  if (parent && !isObject(parent.readValue())) rejectParent(target);
  const call = (value: unknown): void => store.write(target.current(), transform(value));
  return pinTo(bindCallback(new Observer(node), call, options, store), store);
}

/** Lets `observer` keep the store that it writes to alive, for as long as that store has bindings of its own. */
export function pinTo(observer: Observer, store: Store): Observer {
  observer.keeper &&= [observer.keeper, (store.pin ??= { held: store.useCount ? store : undefined })];
  return observer;
}

function transformOf({ transform = (value) => value }: AnyOptions): (value: unknown) => unknown {
  demandFunction(transform, 'transform');
  return transform;
}
