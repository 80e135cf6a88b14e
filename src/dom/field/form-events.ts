// A form's `submit` and `reset` never reach its controls. A listener for each control on the form would keep removed
// controls alive, so there is one shared listener, and it finds the fields through the form.

import { batch, type Bindable } from '../../index';
import { afterEvent, isElement, member } from '../nodes';
import { hasFocus, isCustom, isDisabled, peek } from './kinds';

/** A field, as the form around it sees it. */
export interface FormMember {
  readonly element: Element;
  /** The value that it is bound to. */
  readonly view: Bindable<unknown>;
  /** The form that has bound it by its name. There is none for a field of bindField. */
  readonly owner?: object | undefined;
  /** Why the store does not have what it shows, or ''. */
  readonly problem: string;
  /** Whether its problem is a stored choice that it cannot show, and so no edit. */
  readonly hasGoneChoice: boolean;
  readonly isClosed: boolean;
  read(isEdit?: boolean): void;
  showStored(): void;
  commit(): void;
  discard(): void;
}

const EVENTS = ['submit', 'reset', 'click', 'keydown', 'invalid'];

const members = new WeakMap<Element, Set<FormMember>>();
const listenerCounts = new WeakMap<Node, number>();

/** That a field is about to write, or has been touched. With neither, it has started, read or shown something. */
export type News = 'edit' | 'touch';

/** A bound form, as the fields that bindField has bound inside it see it. */
export interface MemberWatcher {
  hearMember(field: FormMember, news?: News): void;
  /** Whether the field shows a part of the form's value. */
  covers(field: FormMember): boolean;
}

export const memberWatchers: WeakMap<Node, MemberWatcher> = new WeakMap();

export const membersOf = (element: Element): Iterable<FormMember> => members.get(element) ?? [];

export const membersIn = (form: HTMLFormElement): FormMember[] =>
  elementsIn(form).flatMap((element) => [...membersOf(element)]);

/** All that may be a control of `form`. Its `elements` lack the custom elements that are not form-associated. */
export function elementsIn(form: HTMLFormElement): Element[] {
  const listed = new Set<Element>(member(form, 'elements'));
  const id = member(form, 'getAttribute')('id');
  const tied = id ? (member(form, 'getRootNode')() as ParentNode).querySelectorAll('[form]') : [];
  const others = [...member(form, 'querySelectorAll')('*'), ...tied].filter(
    (element) =>
      listed.has(element) ||
      ((isCustom(element) || element.hasAttribute('contenteditable')) && formOf(element) === form),
  );
  return [...new Set([...others, ...listed])];
}

/** A custom element may have no `form`, or one that is only the ID in the attribute. */
function formOf(element: Element): HTMLFormElement | null {
  const form = peek(element, 'form');
  if (isElement(form)) return form as HTMLFormElement;
  const id = element.getAttribute('form');
  if (!id) return element.closest('form');
  return ((element.getRootNode() as Partial<Document>).getElementById?.(id) as HTMLFormElement | null) ?? null;
}

/** Makes sure that a field's form events are heard: on its form or, while it has none, at the root of its tree. */
export class FormLink {
  private host: Node | undefined;
  private isStopped: boolean = false;

  constructor(private readonly field: FormMember) {
    members.set(field.element, (members.get(field.element) ?? new Set()).add(field));
    this.update();
    // A control is often bound first and put into its form straight after.
    queueMicrotask(() => this.update());
  }

  update(): void {
    const host = this.isStopped ? undefined : hostOf(this.field.element);
    if (host === this.host) return;
    if (this.host) countListener(this.host, -1);
    if ((this.host = host)) countListener(host, 1);
  }

  /** Tells the bound form around the field, if there is one, what the field is doing. */
  tell(news?: News): void {
    memberWatchers.get(hostOf(this.field.element))?.hearMember(this.field, news);
  }

  stop(): void {
    members.get(this.field.element)!.delete(this.field);
    this.isStopped = true;
    this.update();
  }
}

function hostOf(element: Element): Node {
  const root = element.getRootNode();
  return formOf(element) ?? ((root as ShadowRoot).mode && root.nodeType === 11 ? root : element.ownerDocument);
}

function countListener(host: Node, change: 1 | -1): void {
  const count = (listenerCounts.get(host) ?? 0) + change;
  listenerCounts.set(host, count);
  if (count !== (change > 0 ? 1 : 0)) return;
  const method = member(host, count ? 'addEventListener' : 'removeEventListener');
  for (const type of EVENTS) method(type, onFormEvent, true);
}

function onFormEvent(event: Event): void {
  const target = event.target as HTMLFormElement;
  if (!isElement(target)) return;
  if (event.type === 'invalid') return readUnfocused([...membersOf(target)]);
  if (member(target, 'localName') !== 'form') {
    // The browser checks validity before it says `submit`, so what was filled in silently must be read before that.
    const form = formAboutToSubmit(event, target);
    return form ? readUnfocused(membersIn(form)) : undefined;
  }
  if (event.type === 'submit') commitAll(membersIn(target));
  if (event.type !== 'reset') return;
  afterEvent(event, () => {
    // bindForm has its own idea of what a reset goes back to.
    const isOwn = (field: FormMember): boolean => !field.owner && !memberWatchers.get(target)?.covers(field);
    const fields = event.defaultPrevented ? [] : membersIn(target).filter(isOwn);
    batch(() => fields.forEach((field) => field.read(true)));
    fields.forEach((field) => field.commit());
  });
}

function formAboutToSubmit(event: Event, target: Element): HTMLFormElement | null {
  if (event.type === 'keydown') {
    const { key, isComposing } = event as KeyboardEvent;
    const isMultiline = target.localName === 'textarea' || target.hasAttribute('contenteditable');
    return key === 'Enter' && !isComposing && !isMultiline ? formOf(target) : null;
  }
  for (let at: Element | null = target; at && member(at, 'localName') !== 'form'; at = at.parentElement) {
    if (/^(submit|image)$/.test(String(peek(at, 'type')))) return formOf(at);
  }
  return null;
}

/** Reads in one batch, or a delivery of the first write would overwrite a control that has not been read yet. */
function readAll(fields: FormMember[]): void {
  batch(() => fields.forEach((field) => isDisabled(field.element) || field.read()));
}

/** Leaves out a field of bindField that has the focus, as its `updateOn` may hold its text back. */
function readUnfocused(fields: FormMember[]): void {
  readAll(fields.filter((field) => field.owner || !hasFocus(field.element)));
}

export function commitAll(fields: FormMember[]): void {
  readAll(fields);
  for (const field of fields) if (!isDisabled(field.element)) field.commit();
}
