import { isDisabled, isFormAssociated, peek } from '../field/kinds';
import { marksOf } from '../field/marks';
import { isCheckingValidity, isUnready } from '../field/readiness';
import { nameOf } from './named-fields';

/** The controls of a form that fail an HTML constraint, such as `required`, whether or not they are bound. */
export class Constraints {
  /** The browser's message for each. */
  readonly failures: Map<Element, string> = new Map();

  /** Says whether anything has changed. */
  check(element: Element): boolean {
    const message = messageFor(element);
    if (message === (this.failures.get(element) ?? '')) return false;
    if (message) this.failures.set(element, message);
    else this.failures.delete(element);
    // One choice satisfies a whole group of radio buttons.
    if (!message && peek(element, 'checked') === true) {
      for (const other of this.failures.keys()) {
        if (nameOf(other) === nameOf(element) && !messageFor(other)) this.failures.delete(other);
      }
    }
    return true;
  }

  checkAll(elements: Element[]): void {
    this.failures.clear();
    for (const element of elements) {
      const message = messageFor(element);
      if (message) this.failures.set(element, message);
    }
  }
}

function messageFor(element: Element): string {
  if (isUnready(element) || isCheckingValidity(element) || peek(element, 'willValidate') === false) return '';
  const validity = peek(element, 'validity') as ValidityState | undefined;
  // A form-associated element need not pass on what it has told its ElementInternals.
  const isInvalid = validity?.valid === false || (isFormAssociated(element) && element.matches(':invalid'));
  if (!isInvalid || isDisabled(element)) return '';
  // A message that a field or the form has put there is counted already, and hides the browser's.
  if (marksOf(element).message) return '';
  const message = peek(element, 'validationMessage');
  return typeof message === 'string' && message ? message : 'This is not valid.';
}
