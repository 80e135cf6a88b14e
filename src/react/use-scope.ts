import * as React from 'react';
import { demand, demandFunction } from '../errors';
import { tidyAfter } from '../store/adapter';
import { endUncommitted, RenderScope } from './render-scope';

/**
 * What `make` returns, from the first render on. `make` runs in a scope, which ends when `deps` change or the component
 * goes. Under StrictMode it may run twice, and the scope that is not used ends.
 *
 * @example
 * const edited = useScope(() => draft(people.item(id)), [id]);
 */
export function useScope<T>(make: () => T, deps: readonly unknown[]): T {
  demandFunction(make, 'the first argument');
  demand(Array.isArray(deps), 'an array of dependencies, as in useScope(make, [id])');
  const [renewals, renew] = React.useReducer((count: number) => count + 1, 0);
  const [opened] = React.useMemo(() => open(make), [...deps, renewals]);

  // React runs an insertion effect once for each real mount. It also ends and repeats the others, to test the component
  // under StrictMode and to hide it.
  React.useInsertionEffect(() => {
    opened.commit();
    // Ending the scope may write to stores, which React forbids at this point.
    return () => opened.release();
  }, [opened]);

  React.useEffect(() => {
    opened.commit();
    endUncommitted();
    // A commit in another root may have passed this render by.
    if (opened.binding.closed) renew();
    return () => {
      if (!opened.isHeld) opened.binding.unsubscribe();
      // A React with no Activity skips the insertion effect's cleanup in a component that goes while it is suspended.
      else if (!('Activity' in React)) opened.release();
    };
  }, [opened]);
  return opened.value;
}

/** Only React holds the array, so that is collected with a render that was thrown away. */
function open<T>(make: () => T): [RenderScope<T>] {
  const memo: [RenderScope<T>] = [new RenderScope(make)];
  tidyAfter(memo, memo[0]);
  return memo;
}
