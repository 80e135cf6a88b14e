import { demand } from '../errors';
import type { Binding } from '../reactive/binding';
import { batch } from '../reactive/queue';
import { Bindable } from '../store/bindable';
import { EMPTY } from '../store/failure';
import type { StoreOptions } from '../store/types';

/**
 * A Bindable whose observers are known by their owner, one handler each.
 *
 * @example
 * source.data.addAndNotify(this, () => this.reload());
 */
export class DynamicValue<T> extends Bindable<T> {
  private readonly byOwner: WeakMap<object, Binding> = new WeakMap();

  /** Makes an empty DynamicValue with options. */
  static override empty<T>(options?: StoreOptions): DynamicValue<T> {
    return new DynamicValue(EMPTY as T, options);
  }

  /** Calls `handler` on each change, in place of the owner's earlier handler. The owner is held weakly. */
  addObserver(owner: object, handler: (value: T, previous: T | undefined) => void): Binding {
    return this.replaceHandler(owner, handler, false);
  }

  /** The same as `addObserver`, and calls this handler now. */
  addAndNotify(owner: object, handler: (value: T, previous: T | undefined) => void): Binding {
    return this.replaceHandler(owner, handler, true);
  }

  /** Ends the owner's handler, if it has one. */
  removeObserver(owner: object): void {
    this.byOwner.get(owner)?.unsubscribe();
    this.byOwner.delete(owner);
  }

  private replaceHandler(owner: object, handler: unknown, immediate: boolean): Binding {
    demand(owner, 'an object as the owner');
    // The earlier handler stays if the new one is rejected, and hears nothing that the new one writes.
    return batch(() => {
      const binding = this.bind('', handler, { owner, immediate });
      this.removeObserver(owner);
      this.byOwner.set(owner, binding);
      return binding;
    });
  }
}
