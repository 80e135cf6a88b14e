import type { Binding, ReadonlyBindable } from 'bindable-ts';
import { fromObservable, toObservable } from 'bindable-ts/rxjs';
import { animationFrames, audit } from 'rxjs';

export function eachFrame<T>(store: ReadonlyBindable<T>): ReadonlyBindable<T> & Binding {
  return fromObservable(toObservable(store).pipe(audit(() => animationFrames())), { initial: store.value });
}
