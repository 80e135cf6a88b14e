import type { Key } from '../path/types';
import type { Binding } from '../reactive/binding';
import { withAdopter, type Adopter } from '../reactive/adopter';
import { fedStore, type Fed } from '../store/adapter';
import { viewOf } from '../store/bindable';
import { RowStore, type RowSource } from './row-store';

/** Shows rows, each as an `E`. */
export interface RowHost<E> {
  /** The rows last as long as this does. */
  readonly owner: object;
  render(item: never, index: never): E;
  /** Takes out `removed`, and ends the rows with `elements`. `last` is the last row until now. */
  replace(removed: E[], elements: E[], oldPositions: number[], last: E | undefined): void;
}

/** One rendered item, and the bindings that were made while it was rendered. */
export class Row<E> implements Adopter {
  readonly item: RowStore;
  readonly element: E;
  private readonly index: Fed<number>;
  private readonly bindings: Binding[] = [];

  constructor(source: RowSource, key: Key, index: number, item: unknown, host: RowHost<E>) {
    this.item = new RowStore(source, key, index, item);
    this.index = fedStore({ initial: index });
    try {
      this.element = withAdopter(this, () => host.render(viewOf(this.item) as never, this.index.view as never));
    } catch (error) {
      this.end();
      throw error;
    }
  }

  adopt(binding: Binding): void {
    this.bindings.push(binding);
  }

  moveTo(index: number): void {
    if (index !== this.item.index) this.index.set((this.item.index = index));
  }

  end(): void {
    this.item.leaveList();
    // Also those on its stores that were made later, by an event listener for one.
    const later: Binding[] = [];
    for (const store of [this.item, this.index.store]) {
      store.eachNode((node) => {
        for (let observer = node.observers; observer; observer = observer.after) later.push(observer);
      });
    }
    for (const binding of [...this.bindings, ...later]) binding.unsubscribe();
  }
}
