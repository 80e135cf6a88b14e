// Random edits, and a naive model of what they do: copy everything, compare everything.

import fc from 'fast-check';

const key = fc.constantFrom('a', 'b', 0, 1, 2);
export const anyPath = fc.array(key, { maxLength: 3 });
export const { anyValue } = fc.letrec((tie) => ({
  anyValue: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, 2, null, undefined),
    fc.record({ a: tie('anyValue'), b: tie('anyValue') }, { requiredKeys: [], noNullPrototype: true }),
    fc.array(tie('anyValue'), { maxLength: 3 }),
  ),
}));

export const isObject = (value) => typeof value === 'object' && value !== null;
export const startValue = () => ({ a: { a: { a: 0, b: 0 }, b: [0, 1] }, b: [{ a: 0 }, { a: 1, b: 1 }, [0]] });

export function copy(value) {
  if (!isObject(value)) return value;
  return Array.isArray(value)
    ? value.map(copy)
    : Object.fromEntries(Object.entries(value).map(([k, v]) => [k, copy(v)]));
}

export const readModel = (value, path) => path.reduce((at, k) => (isObject(at) ? at[k] : undefined), value);

/** Every path that exists in `value`, down to a depth of four. */
export function pathsIn(value, path = []) {
  if (!isObject(value) || path.length === 4) return [path];
  return [path, ...Object.keys(value).flatMap((k) => pathsIn(value[k], [...path, Array.isArray(value) ? +k : k]))];
}

/** A path that mostly exists: random ones would seldom reach the deep writes that matter. */
export const anyPlace = fc.oneof({ weight: 4, arbitrary: fc.nat(40) }, { weight: 1, arbitrary: anyPath });
export function pathOf(place, model) {
  const paths = pathsIn(model);
  return Array.isArray(place) ? place : paths[(place + 1) % paths.length];
}

/** The model after a write, or the code of the error that the write must throw. */
export function writeModel(model, path, value, isDelete = false) {
  if (!path.length) return isDelete ? { code: 'INVALID_PATH' } : { model: copy(value) };
  const next = copy(model);
  const parent = readModel(next, path.slice(0, -1));
  const last = path.at(-1);
  if (!isObject(parent)) return { code: 'MISSING_PARENT' };
  if (Array.isArray(parent) && !(last <= parent.length)) return { code: 'INVALID_PATH' };
  if (!isDelete) parent[last] = copy(value);
  else if (Array.isArray(parent)) parent.splice(last, 1);
  else delete parent[last];
  return { model: next };
}
