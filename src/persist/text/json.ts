import { isObject, isPlain, type Container } from '../../path/access';
import { isSame } from '../../same';

/** The value as ordinary JSON. Throws if parsing that would give anything else. */
export function toExactJson(value: unknown): string {
  return JSON.stringify(value, function (this: Container, key: string, converted: unknown) {
    const original = this[key];
    if (isExact(original) && isSame(original, converted)) return converted;
    throw new TypeError(
      `JSON cannot hold ${key ? `what is under '${key}'` : 'this kind of value'}; convert it, or omit it`,
    );
  });
}

function isExact(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !isSame(value, -0);
  if (!isObject(value)) return value === null || typeof value === 'string' || typeof value === 'boolean';
  if (!isPlain(value) || Object.hasOwn(value, '__proto__')) return false;
  if (Array.isArray(value) && Object.keys(value).length !== value.length) return false;
  return !Object.getOwnPropertySymbols(value).some((key) => Object.prototype.propertyIsEnumerable.call(value, key));
}
