// Reads devalue's flattened form. Its `unflatten` makes each object a second time, which is most of the time of a large
// load. Here the objects that JSON.parse has just made become the value, if the table has only the common types.

import { unflatten } from 'devalue';
import { isObject, type Container } from '../../path/access';
import { SPECIAL_INDEXES } from './table';

/** It may change `table`. Throws if that is damaged. */
export function inflate(table: unknown): unknown {
  if (!Array.isArray(table) || !table.length) return unflatten(table as unknown[]);
  const entries = table as unknown[];
  const dates: number[] = [];
  for (let index = 0; index < entries.length; index++) {
    const entry = entries[index];
    if (!Array.isArray(entry)) continue;
    if (entry[0] === 'Date' && typeof entry[1] === 'string') dates.push(index);
    else if (!entry.every(isDenseIndex)) return unflatten(entries);
  }
  for (const index of dates) entries[index] = new Date((entries[index] as string[])[1]);
  for (let index = 0; index < entries.length; index++) {
    const entry = entries[index];
    if (Array.isArray(entry)) for (let i = 0; i < entry.length; i++) entry[i] = lookUp(entries, entry[i]);
    else if (isObject(entry)) resolveFields(entry as Container, entries);
  }
  return entries[0];
}

/** An array that has holes, or a tag in front, is left to devalue. */
function isDenseIndex(index: unknown): boolean {
  return typeof index === 'number' && (index >= 0 || SPECIAL_INDEXES.some(([, special]) => special === index));
}

function resolveFields(object: Container, entries: unknown[]): void {
  for (const name of Object.keys(object)) object[name] = lookUp(entries, object[name]);
}

function lookUp(entries: unknown[], index: unknown): unknown {
  const entry = typeof index === 'number' ? entries[index] : undefined;
  if (entry !== undefined) return entry;
  const special = SPECIAL_INDEXES.find(([, special]) => special === index);
  if (!special) throw new TypeError('It refers to an item that it lacks');
  return special[0];
}
