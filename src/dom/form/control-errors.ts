import { pathsUpFrom } from '../../form/paths';
import type { Visibility } from '../../form/visibility';
import { membersOf, type FormMember } from '../field/form-events';
import { hasFocus, isDisabled } from '../field/kinds';
import { marksOf } from '../field/marks';
import type { Constraints } from './constraints';
import { isHidden, type ControlPaths } from './control-paths';

/** Finds what is wrong with a form's controls themselves, and marks each control that has any error. */
export class ControlErrors {
  /** There are none until the form is to count them. */
  constraints: Constraints | undefined;
  /** The enabled fields whose text cannot be read. */
  unread: FormMember[] = [];
  /** The fields whose text the store does not have, those of bindField too. */
  private readonly problems: Map<FormMember, string> = new Map();
  /** The touched controls that have no path. */
  private touched: WeakSet<Element> = new WeakSet();
  /** The controls that are wrong, with the custom validity that each is to have, and those that have been marked so. */
  private wrong: Map<Element, string> = new Map();
  private marked: Set<Element> = new Set();

  constructor(private readonly paths: ControlPaths) {}

  /** Says whether the field's problem has changed. */
  noteProblem(field: FormMember): boolean {
    if (field.problem === (this.problems.get(field) ?? '')) return false;
    if (field.problem) this.problems.set(field, field.problem);
    else this.problems.delete(field);
    return true;
  }

  touch(element: Element): void {
    this.touched.add(element);
  }

  forgetTouches(): void {
    this.touched = new WeakSet();
  }

  /** Hears which elements the form has now. */
  keepOnly(elements: Element[]): void {
    this.problems.clear();
    for (const element of elements) for (const field of membersOf(element)) this.noteProblem(field);
    this.constraints?.checkAll(elements);
  }

  /** Adds bad text and failed constraints to `errors`, and returns their paths. With no record, nothing can be wrong. */
  addTo(errors: Map<string, string>, hasRecord: boolean): string[] {
    const { paths, constraints } = this;
    const problems = hasRecord ? [...this.problems.keys()].filter(({ element }) => !isDisabled(element)) : [];
    const wrong = (this.wrong = this.messagesByControl(errors));
    for (const { element, owner, problem } of problems) {
      if (owner) wrong.set(element, problem);
      if (owner || paths.isBound(element)) errors.set(paths.of(element), problem);
    }
    // The browser's own message can be read only once ours is gone.
    for (const element of this.marked) {
      if (wrong.has(element) || !marksOf(element).message) continue;
      marksOf(element).setByForm('');
      constraints?.check(element);
    }
    const failures = hasRecord ? [...(constraints?.failures ?? [])] : [];
    for (const [element, message] of failures) {
      if (!wrong.has(element)) wrong.set(element, '');
      if (paths.of(element) && !errors.has(paths.of(element))) errors.set(paths.of(element), message);
    }
    this.unread = problems;
    return [...problems.map(({ element }) => element), ...failures.map(([element]) => element)].map((element) =>
      paths.of(element),
    );
  }

  /** A group of choices also answers for its members' errors, if it has none of its own. */
  private messagesByControl(messages: Map<string, string>): Map<Element, string> {
    const found = new Map<Element, string>();
    for (const [path, message] of messages) {
      for (const name of pathsUpFrom(path)) {
        const controls = this.paths.at(name);
        for (const element of controls) {
          // A hidden input that stands behind a checkbox is not the one to mend.
          if (isHidden(element) && controls.length > 1) continue;
          if (name === path || !found.has(element)) found.set(element, message);
        }
      }
    }
    return found;
  }

  mark(visibility: Visibility): void {
    const { wrong } = this;
    for (const element of this.marked) if (!wrong.has(element)) marksOf(element).setByForm('', false);
    this.marked = new Set(wrong.keys());
    for (const [element, message] of wrong) marksOf(element).setByForm(message, this.isShown(element, visibility));
  }

  private isShown(element: Element, visibility: Visibility): boolean {
    const path = this.paths.of(element);
    return visibility.isShown(path, path ? undefined : this.touched.has(element));
  }

  unmark(): void {
    for (const element of this.marked) marksOf(element).setByForm('', false);
  }

  /** Focuses the first of `elements` that shows an error and takes the focus, which a hidden one does not. */
  focusFirst(elements: Element[], visibility: Visibility): void {
    const unread = new Set(this.unread.map(({ element }) => element));
    const wrong = elements.filter(
      (element) => unread.has(element) || (this.wrong.has(element) && this.isShown(element, visibility)),
    );
    wrong.sort((a, b) => (a.compareDocumentPosition(b) & a.DOCUMENT_POSITION_FOLLOWING ? -1 : 1));
    for (const element of wrong as HTMLInputElement[]) {
      if (isDisabled(element)) continue;
      element.focus();
      if (!hasFocus(element)) continue;
      // With no path it has no entry in `errors`, so only the browser can say what is wrong.
      if (!this.paths.of(element)) element.reportValidity?.();
      return;
    }
  }
}
