// Copies, compares and patches rows. `undefined` stands for a row that does not exist.

export type Fields = Record<string, unknown>;

/** A value that is nested deeper than this is taken to contain itself. */
const DEEPEST = 200;
const CYCLE = 'This field contains itself, so it cannot be sent. Hold a key here, or make the field #private.';

/** The copies of class instances. They have the class, but not its #private state. */
const copies = /* @__PURE__ */ new WeakSet<object>();

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && !!value;
}

export function isInstance(value: object): boolean {
  // This also holds for the plain objects of another realm, such as a frame.
  const prototype = Object.getPrototypeOf(value);
  return !!prototype && !!Object.getPrototypeOf(prototype);
}

/** A plain object of the own fields, and of those that a class declares with a setter, as `@bindable accessor` does. */
function fieldsOf(object: Fields): Fields {
  const fields = { ...object };
  // A copy holds those values itself. The accessors of the platform's classes, which carry a tag, are no data.
  for (let at = object; isInstance(at) && !copies.has(at) && !(Symbol.toStringTag in at);) {
    at = Object.getPrototypeOf(at);
    for (const [name, { set }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (set) fields[name] = object[name];
    }
  }
  return fields;
}

/** Gives `fields` the class of `model`. */
function shapedLike(model: Fields, fields: Fields): Fields {
  if (isInstance(model)) copies.add(Object.setPrototypeOf(fields, Object.getPrototypeOf(model)));
  return fields;
}

/** The fields of a value that has nothing else to go by. A Date, a Map or a File keeps its state elsewhere. */
function openFields(value: unknown): Fields | undefined {
  if (!isObject(value)) return undefined;
  if (Array.isArray(value) || !isInstance(value)) return value;
  const fields = fieldsOf(value);
  return Object.keys(fields).length ? fields : undefined;
}

/** A copy that no later change in place can reach. It throws for a cycle. */
export function snapshot<T>(value: T, depth: number = 0): T {
  if (!isObject(value)) return value;
  if (depth > DEEPEST) throw new RangeError(CYCLE);
  if (Array.isArray(value)) return value.map((part) => snapshot(part, depth + 1)) as T;
  if (value instanceof Date) return new Date(value) as T;
  if (value instanceof Set) return new Set(snapshot([...value], depth)) as T;
  if (value instanceof Map) return new Map(snapshot([...value], depth)) as T;
  if (ArrayBuffer.isView(value)) return structuredClone(value);
  if (!openFields(value)) return value;
  const fields = fieldsOf(value);
  for (const name in fields) fields[name] = snapshot(fields[name], depth + 1);
  return shapedLike(value, fields) as T;
}

/** The same for a row. A field with a cycle becomes `null`, and `onCycle` gets a message for it. */
export function copyRow(
  row: Fields | undefined,
  onCycle?: (errors: Record<string, string>) => void,
): Fields | undefined {
  if (!row) return undefined;
  const fields = fieldsOf(row);
  for (const name in fields) {
    try {
      fields[name] = snapshot(fields[name]);
    } catch {
      fields[name] = null;
      onCycle?.({ [name]: CYCLE });
    }
  }
  return shapedLike(row, fields);
}

/** Compares by content. A field that holds `undefined` is as good as none. One of the two must be a copy, with no cycle. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (a instanceof Date && b instanceof Date) return Object.is(+a, +b);
  if ((a instanceof Set && b instanceof Set) || (a instanceof Map && b instanceof Map)) return isEqual([...a], [...b]);
  const [left, right] = [openFields(a), openFields(b)];
  if (!left || !right || lengthOf(a) !== lengthOf(b)) return false;
  // A poll compares every row, so this makes no list of names.
  for (const name in left) if (!isEqual(left[name], own(right, name))) return false;
  for (const name in right) if (right[name] !== undefined && own(left, name) === undefined) return false;
  return true;
}

/** A field may have the name of something that all objects inherit, such as `constructor`. */
function own(fields: Fields, name: string): unknown {
  return Object.hasOwn(fields, name) ? fields[name] : undefined;
}

function lengthOf(value: unknown): number {
  return Array.isArray(value) ? value.length : -1;
}

/** The fields of `after` that differ from those of `before`. Both are copies. */
export function difference(before: Fields = {}, after: Fields): Fields {
  const names = Object.keys({ ...before, ...after }).filter((name) => !isEqual(own(before, name), own(after, name)));
  return Object.fromEntries(names.map((name) => [name, own(after, name)]));
}

/** A copy of `row` with these fields, and without those that `patch` has as `undefined`. */
export function patched(row: Fields, patch: Fields): Fields {
  const fields = { ...fieldsOf(row), ...patch };
  for (const name in patch) if (patch[name] === undefined) delete fields[name];
  return shapedLike(row, fields);
}
