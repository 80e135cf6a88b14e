// Reads devalue's flattened form. Its `unflatten` makes each object a second time, which is most of the time of a large
// load. Here the objects that JSON.parse has just made become the value, if the table has only the common types.

import { unflatten } from 'devalue';
import type { Container } from '../../path/access';
import { SPECIAL_INDEXES } from './table';

/** In a `for…in` loop, V8 needs no look-up for this one, as it does for `Object.hasOwn`. */
const { hasOwnProperty } = Object.prototype;

/** It may change `table`. Throws if that is damaged. */
export function inflate(table: unknown): unknown {
  if (!Array.isArray(table) || !table.length) return unflatten(table as unknown[]);
  const entries = table as unknown[];
  const holders: object[] = [];
  const dates: number[] = [];
  for (let index = 0; index < entries.length; index++) {
    const entry = entries[index];
    if (typeof entry !== 'object' || entry === null) continue;
    if (!Array.isArray(entry) || entry.every(isDenseIndex)) holders.push(entry);
    else if (isDate(entry)) dates.push(index);
    else return unflatten(entries);
  }
  for (const index of dates) entries[index] = new Date((entries[index] as string[])[1]);
  holders.forEach((holder) => resolve(holder as Container, entries));
  return entries[0];
}

const isDate = (array: unknown[]): boolean => array[0] === 'Date' && typeof array[1] === 'string';

/** An array that has holes, or a tag in front, is left to devalue. */
function isDenseIndex(index: unknown): boolean {
  return typeof index === 'number' && (index >= 0 || SPECIAL_INDEXES.some(([, special]) => special === index));
}

function resolve(entry: Container, entries: unknown[]): void {
  if (Array.isArray(entry)) for (let i = 0; i < entry.length; i++) entry[i] = lookUp(entries, entry[i]);
  else for (const name in entry) if (hasOwnProperty.call(entry, name)) entry[name] = lookUp(entries, entry[name]);
}

function lookUp(entries: unknown[], index: unknown): unknown {
  const entry = typeof index === 'number' ? entries[index] : undefined;
  if (entry !== undefined) return entry;
  const special = SPECIAL_INDEXES.find(([, special]) => special === index);
  if (!special) throw new TypeError('It refers to an item that it lacks');
  return special[0];
}
