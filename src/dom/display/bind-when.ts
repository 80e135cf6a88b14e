import { demand } from '../../errors';
import {
  computed,
  scope,
  untracked,
  type Bindable,
  type Binding,
  type Path,
  type PathValue,
  type ReadonlyBindable,
  type ValidPath,
} from '../../index';
import type { Fits, Misfit, Probe, StepAside, Unwritable } from '../../path/overloads';
import { guard, pathOf, unite, viewAt, weakRef, type Handle } from '../../store/adapter';
import { Leftovers } from '../leftovers';
import { demandTarget, detacher, isElement, isNode, member, startsWithPath } from '../nodes';

/** Options of `bindWhen`, whose `render` gets a `View`. */
export interface WhenOptions<View> {
  /** Makes the element for a truthy value. The bindings made meanwhile end when the element is taken out. */
  render: (view: View) => Element;
  /** Makes the element for a falsy value or an empty store. Without it, nothing is shown then. */
  otherwise?: (() => Element) | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

type Container = Element | ShadowRoot;

/** One place among a container's children. */
class Slot {
  /** The branch's element, or an empty text that keeps its place. */
  private shown: ChildNode | undefined;
  private isDetached: boolean = false;
  private readonly leftovers: Leftovers;

  constructor(
    private readonly container: Container,
    view: Bindable<unknown>,
  ) {
    this.leftovers = new Leftovers(container, view);
  }

  /** Shows what `make` returns, which it calls in a scope. If there is no `make`, or it throws, nothing is shown. */
  show(make: (() => Element) | undefined): void {
    let next: ChildNode | undefined;
    try {
      if (make) scope(() => void (next = demandElement(make())));
    } finally {
      if (!this.isDetached) this.place(next ?? member(this.container, 'ownerDocument').createTextNode(''));
    }
  }

  private place(next: ChildNode): void {
    const { container, shown } = this;
    if (next === shown) return;
    this.shown = next;
    this.leftovers.claim(next);
    if (shown && member(shown, 'parentNode') === container) return member(shown, 'replaceWith')(next);
    // Other code has moved it, as a dialog may be moved to the body.
    if (shown) member(shown, 'remove')();
    member(container, 'insertBefore')(next, shown ? null : this.leftovers.takeOut());
  }

  /** Leaves the element where it is. */
  detach(): void {
    this.isDetached = true;
    if (isElement(this.shown)) this.leftovers.leave([this.shown]);
    else this.shown?.remove();
  }
}

function demandElement(made: unknown): Element {
  demand(isElement(made), 'render and otherwise to return one element (of a template, clone the firstElementChild)');
  return made;
}

/**
 * Shows one element while the value at a path is truthy, and another while it is not. Each is made anew only when that
 * answer flips. The container's other children stay where they are.
 *
 * @example
 * bindWhen(app, 'user', header, {
 *   render(user) {
 *     const name = document.createElement('b');
 *     bindText(user, 'name', name);
 *     return name;
 *   },
 *   otherwise: () => signInButton,
 * });
 */
export function bindWhen<T, const P extends Path, A extends Misfit<Unwritable> = Fits>(
  store: Bindable<T> | Probe<A>,
  path: ValidPath<T, P>,
  container: Element | ShadowRoot,
  options: NoInfer<WhenOptions<Bindable<NonNullable<PathValue<T, P>>>>>,
  ...aside: StepAside<A>
): Binding;
/** Shows one element while the value of a store or view is truthy, and another while it is not. */
export function bindWhen<T, A extends Misfit<Unwritable> = Fits>(
  store: Bindable<T> | Probe<A>,
  container: Element | ShadowRoot,
  options: NoInfer<WhenOptions<Bindable<NonNullable<T>>>>,
  ...aside: StepAside<A>
): Binding;
/** The same for a read-only store, such as a computed. Its view is read-only too. */
export function bindWhen<T>(
  store: ReadonlyBindable<T>,
  container: Element | ShadowRoot,
  options: NoInfer<WhenOptions<ReadonlyBindable<NonNullable<T>>>>,
): Binding;
/** Shows one element while the value at a path of a read-only store is truthy. Its view is read-only too. */
export function bindWhen<T, const P extends Path>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P>,
  container: Element | ShadowRoot,
  options: NoInfer<WhenOptions<ReadonlyBindable<NonNullable<PathValue<T, P>>>>>,
): Binding;
export function bindWhen(store: object, ...rest: unknown[]): Binding {
  const [path, container, options] = (startsWithPath(rest) ? rest : ['', ...rest]) as [unknown, Container, object?];
  const view = viewAt(store, path);
  const { render, otherwise, signal } = (options ?? {}) as WhenOptions<unknown>;
  demandTarget(
    isElement(container) || (isNode(container) && 'host' in container),
    pathOf(view),
    'an element or a shadow root',
  );
  demand(typeof render === 'function', 'options with a render function');
  demand(otherwise === undefined || typeof otherwise === 'function', 'otherwise to be a function');
  const slot = new Slot(container, view);
  const isTruthy = truthOf(view);
  const show = (): void => {
    const make = isTruthy.value ? () => render(view) : otherwise;
    untracked(() => slot.show(make));
  };
  return unite(signal, (add) => {
    // This binding is there to report the error of a computed, while the branch stays as it is.
    add(view.bind('', ignore, { owner: container }) as Handle);
    try {
      // The guard ends a branch's scope before it takes the element out, so no field hears the `blur` of that.
      const switcher = guard(show, { owner: container });
      switcher.onClose(detacher(weakRef(slot)));
      add(switcher);
    } catch (error) {
      slot.detach();
      throw error;
    }
  });
}

function ignore(): void {}

// This stands apart so that the computed, which the store holds, shares no scope with the container.
function truthOf(view: Bindable<unknown>): ReadonlyBindable<boolean> {
  let isTruthy = false;
  return computed(() => {
    try {
      isTruthy = view.hasValue && !!view.value;
    } catch {
      // A store that has failed keeps its last answer.
    }
    return isTruthy;
  });
}
