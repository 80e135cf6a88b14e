import { membersOf, type FormMember } from '../field/form-events';
import { hasFocus, isDisabled } from '../field/kinds';
import { marksOf } from '../field/marks';
import type { Constraints } from './constraints';
import { setEntries, type FormStatus } from './form-status';
import { nameOf, type NamedFields } from './named-fields';
import { pathsUpFrom } from '../../form/patterns';

export type ShowErrors = 'always' | 'touched' | 'submit';

/** Gathers what is wrong with a form, decides what to show, and marks the controls. Its work follows the errors. */
export class FormErrors {
  /** There are none until the form is to count them. */
  constraints: Constraints | undefined;
  /** Whether someone has tried to submit the form, after which all errors show. */
  isRevealed: boolean = false;
  hasBadText: boolean = false;
  hasErrors: boolean = false;
  /** The fields whose text the store does not have, those of bindField too. */
  private readonly problems: Map<FormMember, string> = new Map();
  private readonly touched: Set<Element> = new Set();
  private touchedNames: Set<string> | undefined;
  /** The controls that this form has found wrong. */
  private marked: Set<Element> = new Set();

  constructor(
    private readonly fields: NamedFields,
    private readonly status: FormStatus,
    private readonly showErrors: ShowErrors,
  ) {}

  /** Says whether the field's problem has changed. */
  noteProblem(field: FormMember): boolean {
    if (field.problem === (this.problems.get(field) ?? '')) return false;
    if (field.problem) this.problems.set(field, field.problem);
    else this.problems.delete(field);
    return true;
  }

  /** Says whether this is the first touch. */
  touch(element: Element): boolean {
    if (this.touched.has(element)) return false;
    this.touchedNames = undefined;
    return !!this.touched.add(element);
  }

  /** Hears which elements the form has now. Any of them may have a new name. */
  keepOnly(elements: Element[]): void {
    const present = new Set(elements);
    for (const element of this.touched) if (!present.has(element)) this.touched.delete(element);
    this.touchedNames = undefined;
    this.problems.clear();
    for (const element of elements) for (const field of membersOf(element)) this.noteProblem(field);
    this.constraints?.checkAll(elements);
  }

  forgetTouches(): void {
    this.touched.clear();
    this.touchedNames = undefined;
    this.isRevealed = false;
  }

  /** `messages` are those about the value, by path. Without them there is no record, and so nothing can be wrong. */
  publish(messages: Map<string, string> | undefined): void {
    const all = new Map(messages);
    const problems = messages ? [...this.problems.keys()].filter(({ element }) => !isDisabled(element)) : [];
    const validity = this.messagesByControl(all);
    for (const { element, owner, problem } of problems) {
      if (!owner) continue;
      validity.set(element, problem);
      all.set(nameOf(element), problem);
    }
    // The browser's own message can be read only once ours is gone.
    for (const element of this.marked) {
      if (validity.has(element) || !marksOf(element).message) continue;
      marksOf(element).setByForm('');
      this.constraints?.check(element);
    }
    const failures = messages ? [...(this.constraints?.failures ?? [])] : [];
    for (const [element, message] of failures) {
      if (nameOf(element) && !all.has(nameOf(element))) all.set(nameOf(element), message);
    }

    this.publishTouches();
    const wrong = new Set([...validity.keys(), ...failures.map(([element]) => element)]);
    for (const element of this.marked) if (!wrong.has(element)) marksOf(element).setByForm('', false);
    for (const element of (this.marked = wrong)) {
      marksOf(element).setByForm(validity.get(element) ?? '', this.isShown(nameOf(element), element));
    }
    this.hasBadText = problems.length > 0;
    this.hasErrors = this.hasBadText || all.size > 0 || failures.length > 0;
    setEntries(this.status.errors, all);
    setEntries(
      this.status.shownErrors,
      [...all].filter(([path]) => this.isShown(path)),
    );
  }

  /** A group of choices also answers for its members' errors, if it has none of its own. */
  private messagesByControl(messages: Map<string, string>): Map<Element, string> {
    const found = new Map<Element, string>();
    for (const [path, message] of messages) {
      for (const name of pathsUpFrom(path)) {
        for (const { element, control } of this.fields.named(name)) {
          if (control && (name === path || !found.has(element))) found.set(element, message);
        }
      }
    }
    return found;
  }

  private publishTouches(): void {
    if (this.touchedNames) return;
    this.touchedNames = new Set([...this.touched].map(nameOf));
    const bound = [...this.touchedNames].filter((name) => this.fields.named(name).length);
    setEntries<true>(
      this.status.touched,
      bound.map((name) => [name, true]),
    );
  }

  private isShown(path: string, element?: Element): boolean {
    if (this.showErrors === 'always' || this.isRevealed) return true;
    if (this.showErrors === 'submit') return false;
    return this.touched.has(element!) || pathsUpFrom(path).some((name) => this.touchedNames!.has(name));
  }

  unmark(): void {
    for (const element of this.marked) marksOf(element).setByForm('', false);
  }

  /** Focuses the first of `elements` that is wrong and takes the focus, which a hidden one does not. */
  focusFirst(elements: Element[]): void {
    const withBadText = new Set([...this.problems.keys()].map(({ element }) => element));
    const wrong = elements.filter((element) => this.marked.has(element) || withBadText.has(element));
    wrong.sort((a, b) => (a.compareDocumentPosition(b) & a.DOCUMENT_POSITION_FOLLOWING ? -1 : 1));
    for (const element of wrong as HTMLInputElement[]) {
      if (isDisabled(element)) continue;
      element.focus();
      if (!hasFocus(element)) continue;
      // With no name it has no entry in `errors`, so only the browser can say what is wrong.
      if (!nameOf(element)) element.reportValidity?.();
      return;
    }
  }
}
