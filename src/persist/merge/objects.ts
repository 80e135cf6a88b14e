// Objects that are not plain data. Only the serializer knows what an instance of a class holds, so it is asked.

import { parse, stringify } from 'devalue';
import { copyPlain, isObject, isPlain, type Container } from '../../path/access';
import type { Serializer } from '../options';
import { Hash } from './hash';

/**
 * What the serializer does with a class. It stores an instance's own `fields`, or a `text` that shows more than they
 * do, such as private ones. Or else it cannot handle an instance on its own, which is then `opaque`.
 */
type Handling = { stores: 'fields' | 'text' | 'opaque'; restoresClass: boolean };

export function isPlainObject(value: unknown): value is Container {
  return isObject(value) && !Array.isArray(value) && isPlain(value);
}

/** The keys that hold data. The functions of an instance belong to that one instance. */
export function keysOf(object: object): string[] {
  const keys = Object.keys(object);
  const keepsFunctions = isPlain(object);
  if (keepsFunctions && !keys.includes('__proto__')) return keys;
  return keys.filter(
    (key) => key !== '__proto__' && (keepsFunctions || typeof (object as Container)[key] !== 'function'),
  );
}

/** `Map`, `Date` and so on, also for an object from another realm. */
export function tagOf(object: object): string {
  return Object.prototype.toString.call(object).slice(8, -1);
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function isSameClass(copy: unknown, original: object): copy is object {
  return isObject(copy) && Object.getPrototypeOf(copy) === Object.getPrototypeOf(original);
}

export class Objects {
  private readonly handlings: Map<unknown, Handling> = new Map();
  private readonly numbers: WeakMap<object, number> = new WeakMap();
  private count: number = 0;

  constructor(private readonly serializer: Serializer | undefined) {}

  handlingOf(instance: object): Handling {
    const prototype = Object.getPrototypeOf(instance) as object;
    if (!this.handlings.has(prototype)) this.handlings.set(prototype, this.examine(instance, prototype));
    return this.handlings.get(prototype)!;
  }

  private examine(instance: object, prototype: object): Handling {
    const text = this.textOf(instance);
    const copy = this.throughSerializer(instance);
    const restoresClass = isSameClass(copy, instance) && this.textOf(copy) === text;
    const keys = keysOf(instance);
    const showsAll =
      keys.length > 0 &&
      tagOf(instance) === 'Object' &&
      !Object.isFrozen(instance) &&
      (restoresClass || (isPlainObject(copy) && keysOf(copy).every((key) => keys.includes(key)))) &&
      attempt(() => this.textOf(Object.assign(Object.create(prototype), instance))) === text;
    return { stores: showsAll ? 'fields' : restoresClass ? 'text' : 'opaque', restoresClass };
  }

  private textOf(value: unknown): string | undefined {
    return attempt(() => this.serializer?.stringify(value));
  }

  private throughSerializer(value: unknown): unknown {
    return attempt(() => this.serializer?.parse(this.serializer.stringify(value)));
  }

  /** A text that equal leaves share, or `undefined` if the content of this one cannot be seen. */
  contentOf(leaf: object): string | undefined {
    const tag = tagOf(leaf);
    if (tag === 'Date') return `${tag}${+leaf}`;
    if (ArrayBuffer.isView(leaf)) {
      const hash = new Hash();
      for (const byte of new Uint8Array(leaf.buffer, leaf.byteOffset, leaf.byteLength)) hash.addNumber(byte);
      return tag + hash.toPrint();
    }
    if (this.handlingOf(leaf).stores === 'text') return this.textOf(leaf);
    return tag === 'Object' ? undefined : attempt(() => stringify(leaf));
  }

  /** A text that only this object has. */
  identityOf(object: object): string {
    if (!this.numbers.has(object)) this.numbers.set(object, ++this.count);
    return `@${this.numbers.get(object)}`;
  }

  /** A new instance like `model`, for the caller to give its fields. */
  instanceLike(model: object, isCyclic: boolean): Container {
    // The serializer runs the constructor, but for a cyclic object it would copy the whole graph.
    const copy = !isCyclic && this.throughSerializer(model);
    if (!isSameClass(copy, model)) return Object.create(Object.getPrototypeOf(model) as object) as Container;
    for (const key of keysOf(copy)) delete (copy as Container)[key];
    return copy as Container;
  }

  /** A copy that no change made in place can reach. What no serializer can store is shared with the original. */
  copy(root: unknown): unknown {
    const copies = new Map<unknown, unknown>();
    const unfilled: (() => void)[] = [];
    // Some serializers know an instance only by its place in the whole value.
    let whole: { value: unknown } | undefined;
    const wholeCopy = (): unknown => (whole ??= { value: this.throughSerializer(root) }).value;

    const visit = (value: unknown, inWhole: () => unknown = () => undefined): unknown => {
      if (!isObject(value)) return value;
      if (!copies.has(value)) copies.set(value, start(value, inWhole));
      return copies.get(value);
    };
    const start = (value: object, inWhole: () => unknown): unknown => {
      if (isPlain(value)) {
        const copy = copyPlain(value as Container);
        const below = (key: string) => () => (inWhole() as Container | undefined)?.[key];
        unfilled.push(() => Object.keys(copy).forEach((key) => (copy[key] = visit(copy[key], below(key)))));
        return copy;
      }
      if (value.constructor?.name === 'Map') {
        const copy = new Map();
        unfilled.push(() => (value as typeof copy).forEach((item, key) => copy.set(visit(key), visit(item))));
        return copy;
      }
      if (value.constructor?.name === 'Set') {
        const copy = new Set();
        unfilled.push(() => (value as typeof copy).forEach((item) => copy.add(visit(item))));
        return copy;
      }
      for (const way of [() => parse(stringify(value)), () => this.throughSerializer(value), inWhole]) {
        const copy = attempt(way);
        if (isSameClass(copy, value)) return copy;
      }
      return value instanceof Date ? new Date(+value) : value;
    };
    const copy = visit(root, wholeCopy);
    for (const fill of unfilled) fill();
    return copy;
  }
}
