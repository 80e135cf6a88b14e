import { scope, type Binding } from '../index';

/** The scopes whose render React has not committed. It never says that it has thrown a render away. */
const uncommitted = new Set<RenderScope<unknown>>();

/** A scope that was opened by a render. */
export class RenderScope<T> {
  value!: T;
  readonly binding: Binding;
  /** Whether a component that is mounted, though perhaps hidden, has it. */
  isHeld: boolean = false;

  constructor(make: () => T) {
    // A function that `make` returns is its result, and no cleanup.
    this.binding = scope(() => void (this.value = make()), { detached: true });
    uncommitted.add(this);
  }

  commit(): void {
    this.isHeld = true;
    uncommitted.delete(this);
  }

  /** Ends the scope in a microtask, unless it is committed again by then. */
  release(): void {
    this.isHeld = false;
    queueMicrotask(() => this.isHeld || this.binding.unsubscribe());
  }

  /** Ends the scope unless it was committed. It is called once React has let go of the render. */
  tidy(): void {
    if (uncommitted.delete(this)) this.binding.unsubscribe();
  }
}

/** Ends the scopes of the renders that a commit has passed by. The collector alone would be late, or never come. */
export function endUncommitted(): void {
  for (const passed of uncommitted) passed.tidy();
}
