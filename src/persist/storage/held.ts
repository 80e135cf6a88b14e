// Some storages give values, and not the texts that were put in: unstorage parses what it holds, and idb-keyval has left
// objects and bare strings in IndexedDB. This turns each into the text that stands for just that value.

import { isObject, isPlain } from '../../path/access';
import { parseJson, sealForeign } from '../text/envelope';
import { fitsDefaults, unwrap } from '../text/foreign';
import { toExactJson } from '../text/json';

/** What the store expects under its key. */
export interface Expected {
  defaults: unknown;
  isPlain: boolean;
}

const isEnvelopeText = (text: string): boolean => text.includes('"bindable-ts"');
const mayBeString = (defaults: unknown): boolean => typeof defaults === 'string' || (defaults ?? null) === null;

function tryParse(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** Throws for what no text can stand for, such as a Blob. */
export function textOfValue(value: unknown, { defaults }: Expected): string {
  try {
    return toExactJson(value);
  } catch (error) {
    if (!(isObject(value) && isPlain(value)) && !fitsDefaults(value, defaults)) throw error;
    return sealForeign(value);
  }
}

/** For a storage in which a string may be a text, or the value itself. Only `plain` stores a text with no envelope. */
export function textOfString(held: string, { defaults, isPlain }: Expected): string {
  if (isEnvelopeText(held) || !mayBeString(defaults)) return held;
  const parsed = tryParse(held);
  const isText =
    parsed !== undefined &&
    (isPlain || typeof parsed === 'string' || parsed === null || (isObject(parsed) && holdsValue(parsed, defaults)));
  return isText ? held : JSON.stringify(held);
}

function holdsValue(json: object, defaults: unknown): boolean {
  try {
    return fitsDefaults(unwrap(json, defaults), defaults);
  } catch {
    // It is an envelope that only `migrate` can open.
    return true;
  }
}

/**
 * unstorage gives the string 42 for the text `"42"`, and the number for `42`, which is also how it stores that string.
 * `raw` is what it holds, and settles this unless a wrapper has put something else between the two.
 */
export function textOfParsed(parsed: string | number | boolean, raw: unknown, expected: Expected): string {
  const text = typeof raw === 'string' ? raw : isBytes(raw) ? new TextDecoder().decode(raw) : undefined;
  const isSource = text !== undefined && (text === parsed || tryParse(text) === parsed);
  if (isSource)
    return typeof expected.defaults === 'string' || tryParse(text) === undefined ? textOfString(text, expected) : text;
  return typeof parsed === 'string' && !mayBeString(expected.defaults) ? parsed : JSON.stringify(parsed);
}

export function isParsedPrimitive(held: unknown): held is string | number | boolean {
  return typeof held === 'string' ? !isEnvelopeText(held) : Number.isFinite(held) || typeof held === 'boolean';
}

const isBytes = (value: unknown): value is ArrayBuffer => ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
