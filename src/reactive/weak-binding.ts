import { demand } from '../errors';
import { Handle } from './binding';
import { defer, weakRef, type Deferred, type Ref } from './weak';

/**
 * A binding that reaches its sink (a target, or a record of callbacks) without keeping it alive.
 *
 *   binding ──ref (weak)──────────────────────────→ sink ──→ callbacks ──→ owner, target
 *      └─────keeper──→ WeakMap { owner, target → sink }
 *
 * A WeakMap entry lives only while both the map and the key do, so callbacks may refer to their owner freely.
 */
export abstract class WeakBinding<Sink extends object> extends Handle implements Deferred {
  /**
   * The sink, held strongly. A weak binding has it only until the current job ends: the engine would keep it that long
   * anyway, and a `deref` costs several deliveries.
   */
  sink: Sink | undefined;
  ref: Ref<Sink> | undefined;
  keeper: unknown;

  /** Arranges to hear when `sink` has been collected. */
  protected abstract watchSink(sink: Sink): void;

  /** Holds `sink` for as long as all `anchors` live; with none, for good. A sink may be its own anchor. */
  hold(sink: Sink, ...anchors: (object | undefined)[]): void {
    let keeper: object = sink;
    for (const anchor of anchors) {
      if (anchor === undefined) continue;
      demand(Object(anchor) === anchor, 'an object as the owner');
      keeper = new WeakMap().set(anchor, keeper);
    }
    this.sink = sink;
    if (keeper === sink) return;
    this.keeper = keeper;
    defer(this);
  }

  /** The sink, unless it was collected or the binding has ended. */
  reach(): Sink | undefined {
    if (!this.sink) {
      this.sink = this.ref?.deref();
      if (this.sink) defer(this);
      else this.unsubscribe();
    }
    return this.sink;
  }

  settle(): void {
    // Made only now, so a binding that ends within its first job never pays for either.
    if (this.sink && !this.ref) {
      this.ref = weakRef(this.sink);
      this.watchSink(this.sink);
    }
    this.sink = undefined;
  }

  protected override release(): void {
    this.sink = this.ref = this.keeper = undefined;
  }
}
