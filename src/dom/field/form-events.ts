// A form's `submit` and `reset` never reach its controls. A listener for each control on the form would keep removed
// controls alive, so there is one shared listener, and it finds the fields through the form.

import { batch } from '../../index';
import { member } from '../nodes';

export interface FormMember {
  readonly isInBoundForm: boolean;
  /** Why its text does not parse, or ''. */
  readonly problem: string;
  read(): void;
  showStored(): void;
  /** Reads the control if anything has changed it, and then shows the stored value. */
  commit(): void;
}

const members = new WeakMap<Element, Set<FormMember>>();
const listenerCounts = new WeakMap<Node, number>();

/** For each bound form, what to call when a field that bindField bound inside it gains or loses a problem. */
export const problemWatchers: WeakMap<Node, () => void> = new WeakMap();

export function membersOf(element: Element): Set<FormMember> {
  const found = members.get(element) ?? new Set();
  members.set(element, found);
  return found;
}

export function membersIn(form: HTMLFormElement): FormMember[] {
  return [...(member(form, 'elements') ?? [])].flatMap((element) => [...(members.get(element) ?? [])]);
}

/** Where a control's form events can be heard: on its form or, while it has none, at the root of its tree. */
export function formEventHost(element: Element): Node {
  const root = element.getRootNode();
  return (
    (element as HTMLInputElement).form ??
    ((root as ShadowRoot).mode && root.nodeType === 11 ? root : element.ownerDocument)
  );
}

export function hearFormEvents(host: Node, change: 1 | -1): void {
  const count = (listenerCounts.get(host) ?? 0) + change;
  listenerCounts.set(host, count);
  if (count !== (change > 0 ? 1 : 0)) return;
  const method = member(host, count ? 'addEventListener' : 'removeEventListener');
  for (const type of ['submit', 'reset']) method(type, onFormEvent, true);
}

/** Calls `then` once a form has been reset. The event comes before that, and may be cancelled. */
export function afterReset(event: Event, then: () => void): void {
  let isDone = false;
  const finish = (): void => {
    // After a click, microtasks run while the event is still being dispatched.
    if (isDone || event.eventPhase !== event.NONE) return;
    isDone = true;
    if (!event.defaultPrevented) then();
  };
  queueMicrotask(finish);
  setTimeout(finish);
}

function onFormEvent(event: Event): void {
  const fields = membersIn(event.target as HTMLFormElement);
  if (event.type === 'submit') return commitAll(fields);
  // bindForm has its own idea of what a reset goes back to.
  afterReset(event, () => commitAll(fields.filter((field) => !field.isInBoundForm)));
}

function commitAll(fields: FormMember[]): void {
  // In one batch, or a delivery of the first write would overwrite a control that has not been read yet.
  batch(() => fields.forEach((field) => field.read()));
  fields.forEach((field) => field.commit());
}
