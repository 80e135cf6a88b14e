import { isFormAssociated } from '../field/kinds';
import { afterEvent, member } from '../nodes';
import type { BoundForm } from './bound-form';
import { holdsValue } from './control-paths';

const EVENTS = ['submit', 'reset', 'invalid', 'input', 'change', 'focusout'];

/** Hears the events of a form element. With `onSubmit`, it takes submitting and checking over from the browser. */
export class FormListener implements EventListenerObject {
  private readonly setsNoValidate: boolean;
  /** Whether the submit event that is under way is one that `submitNatively` has let through. */
  private isChecked: boolean = false;

  constructor(private readonly form: BoundForm) {
    const { element, settings } = form;
    this.setsNoValidate = !!settings.onSubmit && !member(element, 'hasAttribute')('novalidate');
    if (this.setsNoValidate) member(element, 'setAttribute')('novalidate', '');
    for (const type of EVENTS) member(element, 'addEventListener')(type, this, this.isEarly(type));
  }

  /** `invalid` does not bubble, and a submit that must wait for checks is stopped before the page hears of it. */
  private isEarly(type: string): boolean {
    const { onSubmit, checks } = this.form.settings;
    return type === 'invalid' || (type === 'submit' && !onSubmit && !!checks);
  }

  handleEvent(event: Event): void {
    const { form } = this;
    const target = event.target as Element;
    if (event.type === 'invalid') {
      // The browser has refused to submit the form. With `onSubmit` it never does, so a script is only asking.
      if (!form.settings.onSubmit) form.revealAll(target);
    } else if (target !== form.element) {
      this.hearControl(event.type, target);
    } else if (event.type === 'reset') {
      afterEvent(event, () => event.defaultPrevented || form.reset());
    } else if (event.type === 'submit') {
      this.hearSubmit(event, (event as SubmitEvent).submitter ?? null);
    }
  }

  private hearSubmit(event: Event, submitter: HTMLElement | null): void {
    const { form } = this;
    const { onSubmit, checks } = form.settings;
    const ownMethod = submitter?.getAttribute('formmethod');
    const isDialog = (ownMethod ?? member(form.element, 'getAttribute')('method'))?.toLowerCase() === 'dialog';
    const skipsRules = !!submitter?.hasAttribute('formnovalidate');
    // These are the two ways to write a dialog's Cancel button. The browser closes the dialog.
    if (isDialog && (ownMethod || skipsRules)) return form.submission.cancel();
    if (onSubmit) {
      if (event.defaultPrevented) return;
      event.preventDefault();
      void form.submit(submitter, skipsRules, isDialog);
    } else if (checks && !skipsRules && !this.isChecked && !event.defaultPrevented) {
      event.preventDefault();
      event.stopImmediatePropagation();
      void this.submitNatively(submitter);
    } else if (!skipsRules) form.revealAll();
  }

  /** Has the browser submit the form, once its checks have passed. */
  async submitNatively(submitter: HTMLElement | null): Promise<boolean> {
    const { form } = this;
    if (!(await form.submission.submit({}))) return false;
    // A form ignores a request that comes while its submit event is still being dispatched.
    await new Promise((resolve) => setTimeout(resolve));
    if (form.binding.closed) return false;
    this.isChecked = true;
    try {
      member(form.element, 'requestSubmit')(submitter?.isConnected ? submitter : undefined);
    } finally {
      this.isChecked = false;
    }
    return true;
  }

  /** A control that is bound to nothing, such as a box for accepting terms, still has constraints and can be touched. */
  private hearControl(type: string, control: Element): void {
    const { form } = this;
    if (form.isBound(control) || !('validity' in control || isFormAssociated(control))) return;
    if (type !== 'focusout') form.hearUnbound(control);
    else if (holdsValue(control) || isFormAssociated(control)) form.onTouch(control);
  }

  stop(): void {
    const { element } = this.form;
    for (const type of EVENTS) member(element, 'removeEventListener')(type, this, this.isEarly(type));
    if (this.setsNoValidate) member(element, 'removeAttribute')('novalidate');
  }
}
