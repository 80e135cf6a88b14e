// The stored text. docs/stored-format.md describes it, and every format that was ever written must stay readable.

import { stringify, unflatten } from 'devalue';
import { isObject } from '../path/access';
import type { Key } from '../path/types';
import type { Serializer } from './options';

const LIBRARY = 'bindable-ts';
const FORMAT = 1;

export interface Envelope {
  version: number;
  data: unknown;
  /** The paths of the defaults that the value lacked. */
  deleted: Key[][];
  /** The ID of this save, then those of the saves that it builds on. */
  revisions: string[];
}

/** What a text turned out to hold. */
export type Opened = { isNewer: true } | (Envelope & { isNewer: false; isPlainJson: boolean });

export function seal({ version, data, deleted, revisions }: Envelope, serializer: Serializer | undefined): string {
  const text: unknown = serializer ? serializer.stringify(data) : stringify(data);
  if (typeof text !== 'string') throw new TypeError('The serializer returned no text');
  const head = JSON.stringify({ library: LIBRARY, format: FORMAT, version, revisions, deleted });
  // devalue's text is JSON already, so it goes in as it is.
  return `${head.slice(0, -1)},"data":${serializer ? JSON.stringify(text) : text}}`;
}

/** Throws if the text is damaged. */
export function open(text: string, currentVersion: number, serializer: Serializer | undefined): Opened {
  // No path reaches a `__proto__` key and no save could write it, so it is dropped.
  const json: unknown = JSON.parse(text.replace(/^\ufeff/, ''), (key, value) =>
    key === '__proto__' ? undefined : value,
  );
  const {
    library,
    format,
    version,
    data,
    deleted = [],
    revisions = [],
  } = (isObject(json) ? json : {}) as Record<string, unknown>;
  if (library !== LIBRARY || format === undefined) {
    return { isNewer: false, isPlainJson: true, version: 0, data: json, deleted: [], revisions: [] };
  }
  if (isCount(format) && format > FORMAT) return { isNewer: true };
  if (format !== FORMAT || !isCount(version)) throw new TypeError('Its format or version is not a whole number');
  if (version > currentVersion) return { isNewer: true };
  if (!Array.isArray(deleted) || !deleted.every(Array.isArray) || !Array.isArray(revisions)) {
    throw new TypeError('Its deleted paths or revisions are not lists');
  }
  return { isNewer: false, isPlainJson: false, version, data: parseData(data, serializer), deleted, revisions };
}

function parseData(data: unknown, serializer: Serializer | undefined): unknown {
  if (typeof data !== 'string') return unflatten(data as unknown[]);
  if (!serializer) throw new TypeError('It was saved with a serializer, and none is given');
  return serializer.parse(data);
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}
