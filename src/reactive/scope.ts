import { demand, demandFunction } from '../errors';
import { adopter, withAdopter, type Adopter } from './adopter';
import { Handle, type Binding } from './binding';
import { checkCopies } from './copies';
import { asObserver, catchRejection, report } from './queue';
import { untracked } from './tracking';
import { strongRef, weakRef, type Ref } from './weak';

/** An adopter that effects and scopes can be nested in. */
export interface Parent extends Adopter {
  /** The innermost effect that this is, or was made in. */
  readonly effect?: ParentEffect | undefined;
}

export interface ParentEffect {
  /** While it runs: the object that lives as long as its owner, if it has one. */
  anchor(): object | undefined;
}

export class Scope extends Handle implements Parent {
  readonly enclosing: Adopter = this;
  effect: ParentEffect | undefined;
  private members: Handle[] = [];
  private sweepAt: number = 64;
  /** The cleanup shares variables with the effect around it, so it is held no more strongly than that effect is. */
  private finish: Ref<() => void> | undefined;
  keeper: unknown;
  /** What `markScope` gave to this scope, or to one that it was made in. */
  mark: object | undefined;

  adopt(binding: Handle): void {
    if (this.members.push(binding) < this.sweepAt) return;
    // An effect in a long-lived scope may bind and unbind at each run.
    this.members = this.members.filter((member) => !member.closed);
    this.sweepAt = 64 + this.members.length * 2;
  }

  run(fn: () => unknown): void {
    const anchor = this.effect?.anchor();
    try {
      const result = withAdopter(this, () => untracked(fn));
      if (typeof result === 'function') {
        this.finish = anchor ? weakRef(result as () => void) : strongRef(result as () => void);
        this.keeper = anchor && new WeakMap().set(anchor, result);
      }
    } catch (error) {
      // The batch throws this error, together with any that ending the members causes.
      asObserver(() => {
        this.unsubscribe();
        this.release();
        throw error;
      });
    }
    // If it was ended while `fn` ran, what came after that is still open.
    if (this.closed) this.release();
  }

  protected override release(): void {
    const members = this.members;
    const finish = this.finish?.deref();
    this.members = [];
    this.finish = this.keeper = this.effect = undefined;
    asObserver(() => {
      for (const member of members) attempt(() => member.unsubscribe());
      if (finish) attempt(finish);
    });
  }
}

/** Marks the running scope, and all scopes that will be made in it, also by a later run of an effect. */
export function markScope(mark: object): void {
  (adopter!.enclosing as Scope).mark = mark;
}

/** The mark of the running scope, if it has one. */
export function scopeMark(): object | undefined {
  return (adopter?.enclosing as Scope | undefined)?.mark;
}

/** Runs one step of a teardown, outside all tracking and adopters. An error is reported, and stops no other step. */
export function attempt(step: () => void, onError?: (error: unknown) => void): void {
  try {
    catchRejection(
      withAdopter(undefined, () => untracked(step)),
      onError,
    );
  } catch (error) {
    report(error, onError);
  }
}

/**
 * Runs `fn` now. Ending the result ends every binding, effect and scope that `fn` made, and then calls the function that
 * `fn` may return. A scope ends with the effect, list row or scope that it is made in, unless it is `detached`.
 *
 * @example
 * const dialog = scope(() => {
 *   user.bind('name', title, 'textContent');
 *   effect(() => console.log(user.get('age')));
 * });
 * dialog.unsubscribe();
 */
export function scope(
  fn: () => unknown,
  options?: { signal?: AbortSignal | undefined; detached?: boolean | undefined },
): Binding {
  demandFunction(fn, 'the first argument');
  demand(options === undefined || (options && typeof options === 'object'), 'options, as in { signal }');
  checkCopies();
  const made = new Scope();
  const parent: Parent | undefined = options?.detached ? undefined : adopter;
  // The signal holds it strongly, as nothing else may, and its members must still end on abort.
  made.endOn(options?.signal, strongRef(made));
  if (made.closed) return made;
  made.effect = parent?.effect;
  made.mark = parent && scopeMark();
  parent?.adopt(made);
  made.run(fn);
  return made;
}
