import { isDeepEqual } from '../data/equal';
import { currentValue, fedStore, viewAt, type Fed } from '../store/adapter';

export type Messages = Record<string, string | undefined>;

/** What a form knows about its value. It refers to no element, so that holding it keeps none alive. */
export class FormStatus {
  readonly errors: Fed<Messages> = fedStore({ initial: {} });
  readonly shownErrors: Fed<Messages> = fedStore({ initial: {} });
  readonly touched: Fed<Record<string, true | undefined>> = fedStore({ initial: {} });
  readonly valid: Fed<boolean> = fedStore({ initial: false });
  readonly dirty: Fed<boolean> = fedStore({ initial: false });
  readonly submitting: Fed<boolean> = fedStore({ initial: false });
  readonly validating: Fed<boolean> = fedStore({ initial: false });
  /** Changes whenever rows may have moved, so that an item may have another path. */
  readonly shape: Fed<number> = fedStore({ initial: 0 });
}

/** Gives a store these entries, unless it has them, so that its bindings do not run at each key. */
export function setEntries<V>(store: Fed<Record<string, V | undefined>>, entries: Iterable<[string, V]>): void {
  const record = Object.fromEntries(entries);
  if (!isDeepEqual(record, currentValue(viewAt(store.view)))) store.set(record);
}
