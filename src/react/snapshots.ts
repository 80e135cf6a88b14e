import { effect } from '../reactive/effect';
import { clock } from '../reactive/queue';
import { inScope } from '../reactive/scope';
import { track, untracked } from '../reactive/tracking';
import type { PathNode } from '../store/node';

/** One state of a path. React compares these, not the values, as an object that was changed in place is still itself. */
export interface Snapshot {
  /** The value, or a Gap. */
  readonly value: unknown;
}

/** The two functions that `useSyncExternalStore` needs, for one path. */
export class Snapshots {
  private latest: Snapshot | undefined;
  private takenAt: number = -1;

  constructor(private readonly path: PathNode) {}

  readonly get = (): Snapshot => {
    // A getter may give a new object each time, and React needs the same snapshot until something is written.
    if (this.takenAt === clock) return this.latest!;
    const node = this.path.current();
    const value = untracked(() => node.peek());
    if (!this.latest || !Object.is(value, this.latest.value) || node.mutatedAt > this.takenAt) this.latest = { value };
    this.takenAt = clock;
    return this.latest;
  };

  // An effect, unlike a binding, also hears when a computed fails or becomes empty.
  readonly subscribe = (onChange: () => void): (() => void) => {
    const binding = inScope(undefined, () =>
      effect(() => {
        const node = this.path.current();
        track(node, node.peek());
        // An observed object may have changed, with no write, while nothing was subscribed.
        if (this.takenAt === clock && !Object.is(node.peek(), this.latest!.value)) this.takenAt--;
        untracked(onChange);
      }),
    );
    return () => binding.unsubscribe();
  };
}
