import { afterEvent, member } from '../nodes';
import type { Form } from './form';

const EVENTS = ['submit', 'reset', 'invalid', 'input', 'change', 'focusout'];

/** Hears the events of a form element. With `onSubmit`, it takes submitting and checking over from the browser. */
export class FormListener implements EventListenerObject {
  private readonly setsNoValidate: boolean;

  constructor(private readonly form: Form) {
    const { element, settings } = form;
    this.setsNoValidate = !!settings.onSubmit && !member(element, 'hasAttribute')('novalidate');
    if (this.setsNoValidate) member(element, 'setAttribute')('novalidate', '');
    // `invalid` does not bubble.
    for (const type of EVENTS) member(element, 'addEventListener')(type, this, type === 'invalid');
  }

  handleEvent(event: Event): void {
    const { form } = this;
    const { onSubmit } = form.settings;
    const target = event.target as Element;
    if (event.type === 'invalid') {
      // The browser has refused to submit the form. With `onSubmit` it never does, so a script is only asking.
      if (!onSubmit) form.revealErrors();
    } else if (target !== form.element) {
      this.hearControl(event.type, target);
    } else if (event.type === 'reset') {
      afterEvent(event, () => event.defaultPrevented || form.reset());
    } else if (event.type === 'submit') {
      if (!onSubmit) return form.revealErrors();
      event.preventDefault();
      if (form.hasRecord) void form.submission.submit(onSubmit, (event as SubmitEvent).submitter ?? null);
    }
  }

  /** A control that is bound to nothing, such as a box for accepting terms, still has constraints. */
  private hearControl(type: string, control: Element): void {
    const { form } = this;
    if (!form.errors.constraints || form.fields.nameOf(control) || !('validity' in control)) return;
    if (type === 'focusout') form.onTouch(control);
    else form.checkConstraints(control);
  }

  stop(): void {
    const { element } = this.form;
    for (const type of EVENTS) member(element, 'removeEventListener')(type, this, type === 'invalid');
    if (this.setsNoValidate) member(element, 'removeAttribute')('novalidate');
  }
}
