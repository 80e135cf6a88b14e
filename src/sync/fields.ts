// Copies, compares and patches rows. `undefined` stands for a row that does not exist.

export type Fields = Record<string, unknown>;

/** Whether `value` has nothing but its own fields to go by. A Date, a Map or a File keeps its state elsewhere. */
function isOpen(value: unknown): value is Fields {
  if (typeof value !== 'object' || !value) return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype || Object.keys(value).length > 0;
}

/** A copy that no later change in place can reach. */
export function snapshot<T>(value: T): T {
  if (Array.isArray(value)) return value.map(snapshot) as T;
  if (value instanceof Date) return new Date(value) as T;
  if (value instanceof Set) return new Set(snapshot([...value])) as T;
  if (value instanceof Map) return new Map(snapshot([...value])) as T;
  if (ArrayBuffer.isView(value)) return structuredClone(value);
  if (!isOpen(value)) return value;
  const copy = Object.fromEntries(Object.entries(value).map(([name, part]) => [name, snapshot(part)]));
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(value)) as T;
}

/** Compares by content. A field that holds `undefined` is as good as none. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (a instanceof Date && b instanceof Date) return Object.is(+a, +b);
  if ((a instanceof Set && b instanceof Set) || (a instanceof Map && b instanceof Map)) return isEqual([...a], [...b]);
  return isOpen(a) && isOpen(b) && Object.is(lengthOf(a), lengthOf(b)) && !changedNames(a, b).length;
}

function lengthOf(value: unknown): number {
  return Array.isArray(value) ? value.length : -1;
}

export function changedNames(before: Fields, after: Fields): string[] {
  return Object.keys({ ...before, ...after }).filter((name) => !isEqual(before[name], after[name]));
}

/** The fields of `after` that differ from those of `before`. */
export function difference(before: Fields = {}, after: Fields): Fields {
  return Object.fromEntries(changedNames(before, after).map((name) => [name, after[name]]));
}

/** A copy of `row` with these fields, and without those that `patch` has as `undefined`. */
export function patched(row: Fields, patch: Fields): Fields {
  const copy = { ...row, ...patch };
  for (const name in patch) if (patch[name] === undefined) delete copy[name];
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(row)) as Fields;
}
