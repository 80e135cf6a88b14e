import { demand } from '../errors';
import type { Key } from '../path/types';
import type { Binding } from '../reactive/binding';
import { inScope, type Scope } from '../reactive/scope';
import { viewOf } from '../store/bindable';
import { FedStore } from '../store/fed';
import type { Observer } from '../store/observer';
import { isElement } from './nodes';
import { RowStore, type RowSource } from './row-store';

export type Render = (item: never, index: never) => Element;

/** One rendered item, and the bindings that were made while it was rendered. */
export class Row implements Scope {
  readonly item: RowStore;
  readonly element: Element;
  private readonly index: FedStore = new FedStore();
  private readonly bindings: Binding[] = [];

  constructor(source: RowSource, key: Key, index: number, item: unknown, render: Render) {
    this.item = new RowStore(source, key, index, item);
    this.index.fill(index);
    try {
      this.element = inScope(this, () => render(viewOf(this.item) as never, viewOf(this.index) as never));
      demand(isElement(this.element), 'render to return one element (of a template, clone the firstElementChild)');
    } catch (error) {
      this.end();
      throw error;
    }
  }

  adopt(binding: Binding): void {
    this.bindings.push(binding);
  }

  moveTo(index: number): void {
    if (index !== this.item.index) this.index.feed((this.item.index = index));
  }

  end(): void {
    this.item.leaveList();
    // Also those on its stores that were made later, by an event listener for one.
    const later: Observer[] = [];
    this.item.prune(later);
    this.index.prune(later);
    for (const binding of [...this.bindings, ...later]) binding.unsubscribe();
  }
}
