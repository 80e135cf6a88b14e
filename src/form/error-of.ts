import { demand } from '../errors';
import { computed, type Bindable, type Path, type ReadonlyBindable } from '../index';
import { followsSelection, pathWithin, recordOf, sourceOf, viewAt } from '../store/adapter';
import { keysOf } from './paths';
import type { FormStatus } from './status';

type Message = ReadonlyBindable<string | undefined>;

/** The view that a store and a path name. It throws if that is no part of the form's value, which `view` shows. */
export function partOf(view: Bindable<unknown>, store: object, path: Path = ''): Bindable<unknown> {
  const part = viewAt(store, keysOf(path));
  // A form over the selected row comes to cover any row that is selected.
  demand(
    pathWithin(view, part) !== null || (followsSelection(view) && !sourceOf(view)),
    "a part of the form's value; for a form over a draft, pass the draft or an item of it",
  );
  return part;
}

/** Makes the `errorOf` of a form over `view`. */
export function errorFinder(view: Bindable<unknown>, status: FormStatus): (store: object, path?: Path) => Message {
  // A component asks at each render, and must get the same store.
  const known = new WeakMap<object, Map<string, Message>>();
  return (store, path = '') => {
    const part = partOf(view, store, path);
    const spelling = JSON.stringify(keysOf(path));
    const messages = known.get(store) ?? new Map<string, Message>();
    const message = messages.get(spelling) ?? messageOf(view, part, status);
    known.set(store, messages.set(spelling, message));
    return message;
  };
}

function messageOf(view: Bindable<unknown>, part: Bindable<unknown>, { shape, shownErrors }: FormStatus): Message {
  return computed(() => {
    // The part has another path when rows move, and when its item turns to another row.
    void shape.view.value;
    recordOf(part);
    const path = pathWithin(view, part);
    return path ? shownErrors.view.get([path.join('.')]) : undefined;
  });
}
