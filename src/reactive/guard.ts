import type { Handle, LifetimeOptions } from './binding';
import { Effect } from './effect';
import { enqueueFirst, type ErrorHandler } from './queue';

class Guard extends Effect {
  override invalidate(onError: ErrorHandler | undefined): undefined {
    enqueueFirst(this);
    return super.invalidate(onError);
  }
}

/**
 * An effect that runs before the other observers that a write or batch wakes. So it can end the bindings in its scope
 * before they get a value that they were not made for.
 */
export function guard(run: () => void, options: LifetimeOptions): Handle {
  return new Guard().start(run, options);
}
