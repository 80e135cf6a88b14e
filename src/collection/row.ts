import { isObject, readKey, type Container } from '../path/access';
import type { Key } from '../path/types';
import type { Adopter } from '../reactive/adopter';
import { Handle } from '../reactive/binding';
import { weakRef } from '../reactive/weak';
import { announceMutation } from '../store/announce';
import { Bindable } from '../store/bindable';
import { isFailure, type Failure } from '../store/failure';
import { fedStore, type Fed } from '../store/fed';
import type { PathNode } from '../store/node';
import type { Observer } from '../store/observer';
import type { Change } from '../store/types';
import { ItemStore } from './item';
import type { KeyedRows } from './keyed-rows';
import type { Entry } from './sequence';

/** One rendered item: its store, and the bindings that were made while it was rendered. It never turns `undefined`. */
export class Row<E> extends ItemStore implements Adopter {
  /** Unset when the row is removed. */
  rows: KeyedRows<E> | undefined;
  element: E | undefined;
  /** Where it was when that was last worked out. */
  position: number;
  /** While rows are arranged, how many untouched rows were before it. Otherwise -1. */
  gap: number = -1;
  indexStore: Fed<number> | undefined;
  /** The bindings that are not on its own paths, and the sinks that it keeps for them. */
  private held: object[] | undefined;

  constructor(rows: KeyedRows<E>, { key, item }: Entry, position: number) {
    super(rows.list.index, key);
    this.rows = rows;
    this.position = position;
    this.isFresh = true;
    this.remember(this, item);
  }

  protected isTold(): boolean {
    return !!this.rows;
  }

  protected override receive(found: { item: unknown } | Failure | undefined, isMutated: boolean): void {
    if (found && !isFailure(found)) this.take(found.item, isMutated);
  }

  override lose(): void {}

  adopt(binding: Handle): void {
    if ((binding as Observer).node?.store !== this && this.held?.at(-1) !== binding) (this.held ??= []).push(binding);
  }

  keep(observer: Observer, sink: Container): void {
    const { store } = observer.node;
    // Only this row holds its own store, but another store must not keep the row's elements alive.
    if (store === this) {
      observer.sink = sink;
      return;
    }
    observer.weakSink = weakRef(sink);
    this.rows?.reportEndTo(store.janitor?.() ?? store);
    if (this.held) this.held.push(sink, observer);
    else this.held = [sink, observer];
  }

  /** The store behind `render`'s second argument. Most rows never use it, so it is made on demand. */
  indexNode(): PathNode {
    return (this.indexStore ??= fedStore({ initial: this.rows?.indexOf(this) ?? this.position })).store;
  }

  end(): void {
    const { held } = this;
    // Its item or one of its bindings may be kept, and must not keep the element.
    this.held = this.element = undefined;
    this.isFresh = false;
    if (held) for (const one of held) if (one instanceof Handle) one.unsubscribe();
    // These include bindings that were made later, by an event listener for one.
    this.eachNode(endObservers);
    this.indexStore?.store.eachNode(endObservers);
    // This comes last, as a field writes the text that it holds back when its binding ends.
    this.rows = undefined;
    this.isFresh = false;
  }
}

function endObservers(node: PathNode): void {
  while (node.observers) node.observers.unsubscribe();
}

/** A row of a list that was given a store and a path. It lists whole items, and is finished once it is removed. */
export class PathRow<E> extends Row<E> {
  override pull(): Failure | undefined {
    return this.rows && super.pull();
  }

  override locate(node: PathNode): PathNode {
    return this.rows ? super.locate(node) : this.rejectMissing(node);
  }

  override replay(item: unknown, { kind, path }: Change): void {
    this.take(item, false);
    if (kind === 'notify' || this.isInPlace(item, path)) announceMutation(this.nodeFor(this, path), true);
  }

  /** Whether a write to `keys` below `holder` went into an object, which then looks the same as before. */
  private isInPlace(holder: unknown, keys: Key[]): boolean {
    return keys.some((key) => {
      const parent = holder;
      holder = readKey(parent, key, keys);
      return isObject(parent) && !this.copiesOnWrite(parent);
    });
  }
}

/** A Bindable that makes its row's index store when it is first used. */
class IndexView {
  constructor(private readonly row: Row<unknown>) {}

  get _node(): PathNode {
    return this.row.indexNode();
  }

  get subscribe(): unknown {
    return Bindable.prototype.subscribe.bind(this);
  }
}

export function indexViewOf(row: Row<unknown>): object {
  // Set here and not where the class is defined, so that a bundler can drop the module.
  if (!(IndexView.prototype instanceof Bindable)) Object.setPrototypeOf(IndexView.prototype, Bindable.prototype);
  return new IndexView(row);
}
