// Brings a load into the value that a form goes back to, and leaves the form's edits out.
//
//   clean      { name: 'Ada', age: 36 }
//   previous   { name: 'Eve', age: 36 }     the name was edited
//   loaded     { name: 'Eve', age: 37 }     the load kept that edit, and brought an age
//   result     { name: 'Ada', age: 37 }

import { findEdit } from '../data/edits';
import type { KeyRule, Renames } from '../data/keys';
import { overlay } from '../data/overlay';

export function rebase(clean: unknown, previous: unknown, loaded: unknown, rule: KeyRule, renames?: Renames): unknown {
  if (Object.is(clean, previous)) return loaded;
  const edit = findEdit(previous, loaded, rule, { renames });
  // The form's own record is the same one even if its key was edited.
  return overlay(clean, edit?.kind === 'fields' ? { ...edit, key: undefined } : edit, rule);
}
