import { demandFunction, optionsOf } from '../errors';
import type { Binding, Handle, LifetimeOptions } from './binding';
import {
  asObserver,
  catchRejection,
  clock,
  countWritingRun,
  enqueue,
  isLooping,
  report,
  type ErrorHandler,
  type Job,
} from './queue';
import { adopter, withAdopter, type Adopter } from './adopter';
import { checkCopies } from './copies';
import { attempt, Scope, type Parent, type ParentEffect } from './scope';
import { dropInputs, endRun, hasAnyChanged, startRun, type Consumer } from './tracking';
import { strongRef, tidyAfter, type Collector } from './weak';
import { WeakBinding } from './weak-binding';

/** All of an effect that may refer to its owner, its inputs included. */
interface Body extends Consumer {
  run: () => unknown;
  cleanup: (() => void) | undefined;
  anchors: (object | undefined)[];
}

export class Effect extends WeakBinding<Body> implements Job, Parent, ParentEffect, Collector {
  queued: boolean = false;
  /** That of the store whose write woke it last. */
  private onError: ErrorHandler | undefined;
  readonly effect: Effect = this;
  readonly enclosing: Adopter | undefined = adopter?.enclosing;
  private parent: Effect | undefined = (adopter as Parent | undefined)?.effect as Effect | undefined;
  private children: Binding[] = [];

  start(run: () => unknown, { owner, signal }: LifetimeOptions): this {
    checkCopies();
    // An inner effect's closure shares the outer one's scope, so it is held no more strongly than that is.
    const anchors = [owner, this.parent?.anchor()];
    const invalidate = this.invalidate.bind(this);
    const standIn: Consumer['standIn'] = anchors.some(Boolean) ? { invalidate } : undefined;
    const body: Body = {
      run,
      cleanup: undefined,
      anchors,
      inputs: undefined,
      lastRead: undefined,
      runNumber: 0,
      live: true,
      standIn,
      invalidate,
    };
    this.hold(body, owner, anchors[1]);
    if (standIn) tidyAfter(body, this);
    this.begin(() => {
      // Its cleanup must run on abort, even if its inputs are gone.
      this.endOn(signal, strongRef(this));
      if (!this.closed) this.run(body);
    });
    return this;
  }

  adopt(binding: Handle): void {
    if (binding instanceof Effect || binding instanceof Scope) this.children.push(binding);
    else this.enclosing?.adopt(binding);
  }

  anchor(): object | undefined {
    return this.keeper ? this.reach() : undefined;
  }

  invalidate(onError: ErrorHandler | undefined): undefined {
    this.onError = onError;
    enqueue(this);
  }

  perform(): void {
    // An outer effect goes first, as its next run ends this one.
    for (let outer = this.parent; outer; outer = outer.parent) if (outer.queued) outer.perform();
    if (this.closed || isLooping(this)) return;
    const start = clock;
    const body = this.reach();
    try {
      if (body && hasAnyChanged(body.inputs)) {
        this.cleanUp(body);
        if (!this.closed) this.run(body);
      }
    } catch (error) {
      report(error, this.onError);
    }
    if (clock !== start) countWritingRun(this);
  }

  private run(body: Body): void {
    const outer = startRun(body);
    try {
      const result = withAdopter(this, body.run);
      if (typeof result === 'function') body.cleanup = result as () => void;
      else catchRejection(result, this.onError ?? body.inputs?.source.store.handleError);
    } finally {
      endRun(body, outer);
      // It ended itself, before this run's cleanup existed.
      if (this.closed) this.cleanUp(body);
    }
  }

  /** Ends the inner effects and calls the cleanup. One that throws stops nothing. */
  private cleanUp(body: Body | undefined): void {
    for (const child of this.children.splice(0)) child.unsubscribe();
    const cleanup = body?.cleanup;
    if (!cleanup) return;
    body.cleanup = undefined;
    attempt(cleanup, this.onError);
  }

  tidy(): void {
    this.unsubscribe();
  }

  protected override release(): void {
    const body = this.sink ?? this.weakSink?.deref();
    super.release();
    if (body) {
      dropInputs(body);
      body.live = false;
    }
    this.parent = undefined;
    asObserver(() => this.cleanUp(body));
  }
}

/**
 * Runs `run` now, and again whenever a path that it read changes. A function that it returns is called before the next
 * run and at the end. Effects and scopes made inside it end when it runs again or ends.
 *
 * @example
 * effect(() => {
 *   document.title = `${inbox.get('unread')} unread`;
 * });
 */
export function effect(run: () => void | (() => void), options?: LifetimeOptions): Binding {
  demandFunction(run, 'the first argument');
  return new Effect().start(run, optionsOf(options));
}
