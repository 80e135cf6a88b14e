import { demand } from '../errors';
import { KEEP_EVERY } from '../limits';
import { Handle } from './binding';
import { delivery } from './queue';
import { defer, deferred, weakRef, type Deferred, type Ref } from './weak';

/**
 * A binding that reaches its sink (a target, or an object of callbacks) without keeping it alive.
 *
 *   binding ──weakSink────────────────────────────→ sink ──→ callbacks ──→ owner, target
 *      └─────keeper──→ WeakMap { owner, target → sink }
 *
 * A WeakMap entry lives only while both the map and the key do, so callbacks may refer to their owner freely.
 */
export class WeakBinding<Sink extends object> extends Handle implements Deferred {
  /** The sink, held strongly. A weak binding has it at most until the current job ends, as the engine would anyway. */
  sink: Sink | undefined;
  weakSink: Ref<Sink> | undefined;
  keeper: unknown;

  /** Holds `sink` for as long as both anchors live; with none, for good. */
  hold(sink: Sink, owner: object | undefined, anchor?: object): void {
    const keeper = keeperOf(keeperOf(sink, owner), anchor);
    this.sink = sink;
    if (keeper === sink) return;
    this.keeper = keeper;
    defer(this);
  }

  /** The sink, unless it was collected or the binding has ended. */
  reach(): Sink | undefined {
    if (this.sink !== undefined) return this.sink;
    const sink = this.weakSink?.deref();
    if (!sink) this.unsubscribe();
    // A loop of writes gains much by keeping sinks until the job ends, and a single write would only pay for the
    // microtask. Starting in one delivery of so many serves both, with no need to know where jobs begin.
    else if (deferred || delivery % KEEP_EVERY === 0) {
      this.sink = sink;
      defer(this);
    }
    return sink;
  }

  settle(): void {
    // The reference is made only here, so a binding that ends within its first job never pays for one.
    this.weakSink ??= this.sink && weakRef(this.sink);
    this.sink = undefined;
  }

  protected override release(): void {
    this.sink = this.weakSink = this.keeper = undefined;
  }
}

/** Something that holds `kept` for as long as `anchor` lives. */
function keeperOf(kept: object, anchor: object | undefined): object {
  if (anchor === undefined) return kept;
  demand(Object(anchor) === anchor, 'an object as the owner');
  return new WeakMap().set(anchor, kept);
}
