import { isObject } from './access';

/** Sorts out the arguments of a call as in `f(store, path?, options?)`. */
export function pathAndOptions<Options>(second: unknown, third: unknown): [path: unknown, options: Options] {
  return (isObject(second) && !Array.isArray(second) ? ['', second] : [second, third ?? {}]) as [unknown, Options];
}
