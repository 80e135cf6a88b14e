// An observed model often selects by reference: `model.selected = model.rows[3]`. The row that was selected before is
// then still in the model, which tells it from a record that was replaced by a newer version, even without a key.

import { dataPathTo } from '../data/data-path';
import type { KeyRule } from '../data/keys';
import { isContainer } from '../path/access';
import { currentValue, writesInPlace } from '../store/adapter';
import { viewOf, type Bindable } from '../store/bindable';

/** The view of `record` as a row, anywhere in the store of `view`. */
export function rowViewOf(view: Bindable<unknown>, record: unknown): Bindable<unknown> | undefined {
  const { store } = view._node;
  const path = dataPathTo(store.handOut(), record, true);
  return path && viewOf(store.nodeFor(store, path));
}

/** Whether `view` showed `record`, and now shows something else, while `record` is still a row of the model. */
export function hasLeft(view: Bindable<unknown>, record: unknown, rule: KeyRule): boolean {
  if (!isContainer(record) || !writesInPlace(view) || view._node.store.lens) return false;
  const present = currentValue(view);
  const key = rule.objectKey(record);
  const isSameRecord = present === record || (key !== undefined && key === rule.objectKey(present));
  return !isSameRecord && !!rowViewOf(view, record);
}
