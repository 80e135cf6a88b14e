// Reads and writes one row of the collection, which may be plain data or a class instance.

import { reconcile, type Bindable } from '../index';
import { copyRow, difference, isInstance, snapshot, type Fields } from './fields';
import type { Row } from './row';

/** The item, if it is a class instance that can be written to. */
export function asInstance(item: Fields): Fields | undefined {
  return isInstance(item) && !Object.isFrozen(item) ? item : undefined;
}

/** Notes what the collection holds for a row. Returns the messages for its fields that cannot be sent. */
export function see(row: Row, item: Fields | undefined): Row['errors'] {
  let errors: Row['errors'];
  row.seen = copyRow(item, (found) => (errors = found));
  if (item) row.instance = asInstance(item);
  return errors;
}

/** Writes field by field, so that an instance stays that instance. Returns the row, whose setters may have had their say. */
export function writeFields(store: Bindable<Fields>, before: Fields, after: Fields): Fields {
  const item = store.value;
  if (Object.isFrozen(item)) store.update(snapshot(after));
  else
    for (const [name, value] of Object.entries(difference(before, after))) {
      // A server may also send what a getter of the class works out.
      if (isInstance(item) && name in item && !Object.hasOwn(before, name)) continue;
      if (value === undefined) store.delete([name]);
      else reconcile(store, [name], snapshot(value));
    }
  return store.value;
}
