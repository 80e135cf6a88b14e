// The stored text. docs/stored-format.md describes it, and every format that was ever written must stay readable.

import { stringify } from 'devalue';
import { isObject } from '../../path/access';
import type { Key } from '../../path/types';
import { hashOf } from '../merge/hash';
import type { Serializer } from '../options';
import { DataText } from './data-text';
import { packHistory, unpackHistory, type History } from './history';
import { inflate } from './inflate';

const LIBRARY = 'bindable-ts';
const FORMAT = 1;
/** Hashing longer data would be most of a save. It gets a sum, and earlier releases then read it without its history. */
const MAX_HASHED = 100_000;
const BEFORE_DATA = ',"data":';

export interface Envelope {
  version: number;
  data: unknown;
  /** The paths of the defaults that the value lacked. */
  deleted: Key[][];
  /** The ID of this save, then those of the saves that it builds on. */
  revisions: string[];
  history?: History | undefined;
  /** Only a draft's text has it. It holds the packed `base` if there are edits. */
  edits?: { base?: unknown } | undefined;
}

/** `flattened` is the data in devalue's form, as `JSON.stringify` spells it, if the caller has that already. */
export function seal(envelope: Envelope, serializer: Serializer | undefined, flattened?: DataText): string {
  const { version, deleted, revisions, history, edits } = envelope;
  const data = flattened ?? DataText.of(JSON.stringify(packData(envelope.data, serializer)));
  const head = JSON.stringify({
    library: LIBRARY,
    format: FORMAT,
    version,
    revisions,
    deleted,
    edits,
    history: history && {
      of: data.text.length > MAX_HASHED ? data.sum : hashOf(data.text),
      ...packHistory(history, data.text.length),
    },
  });
  return [head.slice(0, -1), BEFORE_DATA, data.text, '}'].join('');
}

/** The text that stands for a value which another program stored as it is, and which JSON cannot hold. */
export function sealForeign(value: unknown): string {
  return `{"library":"${LIBRARY}","format":${FORMAT},"version":0,"foreign":true${BEFORE_DATA}${stringify(value)}}`;
}

export function packData(data: unknown, serializer: Serializer | undefined): unknown {
  if (!serializer) return JSON.parse(flatten(data));
  const text: unknown = serializer.stringify(data);
  if (typeof text !== 'string') throw new TypeError('The serializer returned no text');
  return text;
}

function flatten(data: unknown): string {
  try {
    return stringify(data);
  } catch (error) {
    // Of all that devalue refuses, only a class instance has this cure.
    if (/non-POJO/.test((error as Error)?.message))
      (error as Error).message += '; give a serializer for class instances';
    throw error;
  }
}

/** A check ties a history to its data. If someone edits the data by hand, the history no longer describes it. */
function fitsHistory({ history, data }: Record<string, unknown>, text: string): boolean {
  if (!isObject(history)) return false;
  const { of } = history as { of?: unknown };
  const fits = (json: string): boolean => of === (typeof of === 'number' ? DataText.of(json).sum : hashOf(json));
  // Unless the text was spelled anew, it ends with just what was checked.
  return fits(text.slice(text.indexOf(BEFORE_DATA) + BEFORE_DATA.length, -1)) || fits(JSON.stringify(data));
}

/** Throws if the text is not JSON. */
export function parseJson(text: string): unknown {
  // No path reaches a `__proto__` key and no save could write it, so it is dropped. Few texts can hold one.
  const dropProto = (key: string, value: unknown): unknown => (key === '__proto__' ? undefined : value);
  const mayHaveProto = text.includes('__proto__') || (text.includes('\\') && /\\u00[567]/.test(text));
  return JSON.parse(text.replace(/^\ufeff/, ''), mayHaveProto ? dropProto : undefined);
}

export function isEnvelope(json: unknown): json is Record<string, unknown> {
  const { library, format } = (isObject(json) ? json : {}) as Record<string, unknown>;
  return library === LIBRARY && format !== undefined;
}

/** Gives nothing if a newer program saved the envelope, and throws if it is damaged. */
export function open(
  json: Record<string, unknown>,
  text: string,
  currentVersion: number,
  serializer: Serializer | undefined,
): Envelope | undefined {
  const { format, version, deleted = [], revisions = [] } = json;
  if (isCount(format) && format > FORMAT) return undefined;
  if (format !== FORMAT || !isCount(version)) throw new TypeError('Its format or version is not a whole number');
  if (version > currentVersion) return undefined;
  if (!Array.isArray(deleted) || !deleted.every(Array.isArray) || !Array.isArray(revisions)) {
    throw new TypeError('Its deleted paths or revisions are not lists');
  }
  const history = json.data !== undefined && fitsHistory(json, text) ? unpackHistory(json.history) : undefined;
  return {
    version,
    data: unpackData(json.data, serializer),
    deleted,
    revisions,
    history,
    edits: json.edits as Envelope['edits'],
  };
}

export function unpackData(data: unknown, serializer: Serializer | undefined): unknown {
  if (typeof data !== 'string') return inflate(data);
  if (!serializer) throw new TypeError('It was saved with a serializer, and none is given');
  return serializer.parse(data);
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

/** The origin of a history that begins from `text`. */
export function originOf(text: string | null): string {
  return text === null ? '' : hashOf(text);
}
