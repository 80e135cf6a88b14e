import { checkKeys, type DeclaredKeys } from '../data/key-option';
import { demandFunction } from '../errors';
import { batch, delivery } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { WeakBinding } from '../reactive/weak-binding';
import { viewOf, type Bindable } from './bindable';
import { Computed } from './computed-store';
import { Store } from './store';
import type { ReadonlyBindable } from './types';

/** Options of `computed`. */
type ComputedOptions<T> = {
  /** Says when a new result is no change. The default is `Object.is`. */
  equals?: ((previous: T, next: T) => boolean) | undefined;
  /** The function may refer to this object without keeping it alive. Once it is collected, the value stays as it is. */
  owner?: object | undefined;
  /** What identifies the rows and objects in its value, as for a store. */
  keys?: DeclaredKeys | undefined;
};

type Setter = (value: unknown) => void;

/**
 * A store of what `compute` returns, whose writes go to `set`. A write to a path gives `set` an updated copy. To refuse
 * a write, throw.
 *
 * @example
 * const percent = computed(() => ratio.value * 100, { set: (value) => ratio.update(value / 100) });
 */
export function computed<T>(compute: () => T, options: ComputedOptions<T> & { set: (value: T) => void }): Bindable<T>;
/**
 * A read-only store of what `compute` returns. It is lazy and cached, and follows the paths that `compute` reads.
 *
 * @example
 * const total = computed(() => cart.get('price') * cart.get('quantity'));
 * total.bind('', label, 'textContent', { transform: String });
 */
export function computed<T>(
  compute: () => T,
  options?: ComputedOptions<T> & { set?: ((value: T) => void) | undefined },
): ReadonlyBindable<T>;
export function computed(
  compute: () => unknown,
  options?: ComputedOptions<unknown> & { set?: Setter | undefined },
): unknown {
  const { equals, owner, set, keys } = options ?? {};
  demandFunction(compute, 'the first argument');
  if (equals) demandFunction(equals, 'equals');
  if (set !== undefined) demandFunction(set, 'set');
  const body: Body = { compute, equals, set };
  const store = owner === undefined ? makeComputed(body) : makeOwned(body, owner);
  if (keys) store.declaredKeys = checkKeys(keys);
  return viewOf(store);
}

function makeComputed({ compute, equals, set }: Body): Computed {
  const store = new Computed(compute, equals);
  if (!set) return store;
  store.isReadOnly = false;
  store.write = (node, value) => {
    // A scratch store checks the write and makes the copy, of class instances too, as `set` may yet refuse it.
    const scratch = new Store();
    scratch.copiesOnWrite = () => true;
    if (node.parent && !(scratch.failure = store.pull())) scratch.preset(store.cached);
    scratch.write(scratch.nodeFor(scratch, node.keysFrom()), value);
    store.writtenIn = delivery;
    batch(() => untracked(() => set(scratch.cached)));
  };
  store.notify = (node) => untracked(() => store.write(node, viewOf(node).value));
  return store;
}

/** All of a computed that may refer to its owner. */
interface Body {
  compute: () => unknown;
  equals: ComputedOptions<unknown>['equals'];
  set: Setter | undefined;
  store?: Computed;
}

/** The sources reach the computed only weakly, and the computed its functions. The owner keeps both. */
function makeOwned(body: Body, owner: object): Computed {
  const weak = new WeakBinding<Body>();
  weak.hold(body, owner);
  const store: Computed = makeComputed({
    compute: () => (weak.reach() ? (0, weak.reach()!.compute)() : store.cached),
    equals: body.equals && ((previous, next) => weak.reach()?.equals!(previous, next) as boolean),
    set: body.set && ((value) => weak.reach()?.set!(value)),
  });
  store.standIn = standInFor(weak);
  return (body.store = store);
}

// This stands apart so that the stand-in shares no scope with the store.
function standInFor(weak: WeakBinding<Body>): Computed['standIn'] {
  return { invalidate: (onError) => weak.reach()?.store!.invalidate(onError) };
}
