// The ways to say what identifies a record. A store only checks them, so that the rule itself stays out of the core.

import { demand } from '../errors';
import { isObject } from '../path/access';
import { parsePath } from '../path/parse';
import type { Untyped } from '../path/types';

/** What identifies a record: the name of a property, several names that count together, or a function. */
export type KeyOption<Item = Untyped> = string | readonly string[] | ((record: Item) => unknown);

/** Keys by the dotted path of an array or an object. */
export type DeclaredKeys = { readonly [path: string]: KeyOption };

export function checkKeyOption(key: unknown): void {
  demand(
    typeof key === 'function' || [key].flat().every((name) => typeof name === 'string'),
    "key to be the name of a property, as in 'id', a list of names, or a function",
  );
}

export function checkKeys(keys: DeclaredKeys | undefined): DeclaredKeys | undefined {
  demand(keys === undefined || (isObject(keys) && !Array.isArray(keys)), "keys by path, as in { rows: 'sku' }");
  for (const path in keys) {
    parsePath(path);
    checkKeyOption(keys[path]);
  }
  return keys;
}
