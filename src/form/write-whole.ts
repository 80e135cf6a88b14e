import { deepCopy } from '../data/copy';
import { findEdit } from '../data/edits';
import type { Bindable } from '../index';
import { isInstance } from '../path/access';
import { currentValue, isObservedRoot, ruleOf, writeEdit, writesInPlace } from '../store/adapter';

/** Makes a view hold `value`. An observed object keeps its own objects, and takes only what differs. */
export function writeWhole(view: Bindable<unknown>, value: unknown): void {
  const present = currentValue(view);
  if (present === value) return;
  if (!writesInPlace(view)) return view.update(value);
  // The instance that is observed cannot be replaced, so it takes the other one's fields.
  const [theirs, mine] = [present, value].map((one) => (isObservedRoot(view) && isInstance(one) ? { ...one } : one));
  const edit = findEdit(theirs, deepCopy(mine), ruleOf(view));
  if (edit) writeEdit(view, edit, theirs);
}
