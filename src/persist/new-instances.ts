import { isInstance } from '../path/access';
import type { FedChange } from '../store/adapter';

/** Whether a change gives an array a class instance that it did not have. JSON would load that as plain data. */
export function addsInstanceRow({ value, previous, keys, kind, movedFrom }: FedChange): boolean {
  if (!Array.isArray(value)) return keys.at(-1) !== undefined && kind === 'add' && !movedFrom && isInstance(value);
  const known = new Set(Array.isArray(previous) ? previous : []);
  return value.some((row) => isInstance(row) && !known.has(row));
}
