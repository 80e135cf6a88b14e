import type { Bindable } from '../../index';
import { pathWithin } from '../../store/adapter';
import { membersOf, type FormMember } from '../field/form-events';
import { isCustom, kindOf, peek } from '../field/kinds';
import { member } from '../nodes';
import { nameOf } from './named-fields';

/** Says which path each control of a form stands for: the one that `bindField` has bound it to, or else its name. */
export class ControlPaths {
  /** The controls that `bindField` has bound to a part of the form's value. */
  private readonly bound: Map<Element, string> = new Map();
  private named: Element[] = [];
  private byPath: Map<string, Element[]> | undefined;

  constructor(private readonly view: Bindable<unknown>) {}

  /** Hears which elements the form has now, and returns those that go by their names. */
  match(elements: Element[]): Element[] {
    this.bound.clear();
    this.byPath = undefined;
    for (const element of elements) for (const field of membersOf(element)) this.update(field);
    return (this.named = elements.filter(
      (element) => !this.bound.has(element) && nameOf(element) && !this.isInner(element),
    ));
  }

  /** A component may keep a named input in the light DOM. That input is the component's own business. */
  private isInner(element: Element): boolean {
    for (let at = element.parentElement; at && member(at, 'localName') !== 'form'; at = at.parentElement) {
      if (isCustom(at) && (this.bound.has(at) || (nameOf(at) === nameOf(element) && holdsValue(at)))) return true;
    }
    return false;
  }

  /** Says whether the field's path has changed, as it does when its item turns to another row. */
  update({ element, view, owner, isClosed }: FormMember): boolean {
    if (owner) return false;
    const path = (!isClosed && pathWithin(this.view, view)?.join('.')) || undefined;
    if (path === this.bound.get(element)) return false;
    if (path) this.bound.set(element, path);
    else this.bound.delete(element);
    this.byPath = undefined;
    return true;
  }

  isBound(element: Element): boolean {
    return this.bound.has(element);
  }

  /** It is '' for a control that has none. */
  of(element: Element): string {
    return this.bound.get(element) ?? nameOf(element);
  }

  /** The controls that can show the error of a path. */
  at(path: string): Element[] {
    if (!this.byPath) {
      const byPath = (this.byPath = new Map());
      for (const element of new Set([...this.bound.keys(), ...this.named.filter(holdsValue)])) {
        if (!byPath.get(this.of(element))?.push(element)) byPath.set(this.of(element), [element]);
      }
    }
    return this.byPath.get(path) ?? [];
  }
}

export function holdsValue(element: Element): boolean {
  const kind = kindOf(element);
  return !!kind && kind !== 'button';
}

export const isHidden = (element: Element): boolean => peek(element, 'type') === 'hidden';
