// What other programs leave under a key.

import { isObject } from '../../path/access';
import { NO_VALUE } from '../../store/adapter';
import { isPlainObject } from '../merge/objects';
import { parseJson } from './envelope';

/**
 * Whether a text that is not JSON can be the value of a text setting, as `localStorage.theme = 'dark'` stores it. It
 * cannot if it opens as JSON does and so may be cut short, was decoded wrongly, or is a mishap of `String(value)`.
 */
export function isBareString(text: string, defaults: unknown): boolean {
  return typeof defaults === 'string' && !/^\s*[{["]|^undefined$|[\0\ufffd]|"bindable-ts"/.test(text);
}

/** Takes the value out of another library's envelope, unless the defaults show that the envelope is the value. */
export function unwrap(json: unknown, defaults: unknown): unknown {
  if (!isPlainObject(json)) return json;
  const isWrapper = (key: string): boolean =>
    Object.hasOwn(json, key) && !(isObject(defaults) && Object.hasOwn(defaults, key));
  const isPair = Object.keys(json).length === 2;

  // Zustand stores { state, version }.
  if (isWrapper('state') && isPair && typeof json.version === 'number') {
    if (isObject(json.state) || !fitsDefaults(json, defaults)) return json.state;
  }
  // Redux Persist stores each field as a JSON text of its own, beside `_persist`.
  if (isWrapper('_persist') && typeof json._persist === 'string' && json._persist.includes('"rehydrated"')) {
    const fields = Object.entries(json).filter(([key]) => key !== '_persist');
    return Object.fromEntries(fields.map(([key, text]) => [key, parseJson(text as string)]));
  }
  // SuperJSON stores { json, meta }, where `meta` says which texts stand for other types.
  if (
    isWrapper('json') &&
    isPair &&
    isPlainObject(json.meta) &&
    (json.meta.values || json.meta.referentialEqualities)
  ) {
    throw new TypeError('SuperJSON wrote it; give a version and a migrate that calls its deserialize');
  }
  return json;
}

/** JSON that another program left under the key must at least be an object, or an array, where the defaults are. */
export function fitsDefaults(data: unknown, defaults: unknown): boolean {
  if (defaults === NO_VALUE || defaults === null || defaults === undefined) return true;
  if (isPlainObject(defaults)) return isPlainObject(data);
  return Array.isArray(defaults) ? Array.isArray(data) : isObject(defaults) === isObject(data);
}
