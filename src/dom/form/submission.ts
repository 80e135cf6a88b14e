import { untracked } from '../../index';
import { isObject } from '../../path/access';
import { messagesIn } from '../../path/messages';
import { currentValue } from '../../store/adapter';
import { commitAll, elementsIn, membersIn } from '../field/form-events';
import { peek } from '../field/kinds';
import { renderingOf } from '../field/readiness';
import { Constraints } from './constraints';
import type { Form } from './form';
import { valueAt } from './named-fields';
import type { Sent } from './server-errors';

export type SubmitHandler = (
  value: unknown,
  context: { signal: AbortSignal; submitter: HTMLElement | null },
) => unknown;

/** Checks a form and sends it, one attempt at a time. */
export class Submission {
  private readonly controller: AbortController = new AbortController();
  /** The attempt that is under way, with the controls that have been edited since it was sent. */
  private attempt: { edited: Set<Element> } | undefined;

  constructor(private readonly form: Form) {}

  async validate(): Promise<boolean> {
    const { validation } = this.form;
    const rendering = this.readControls();
    if (rendering) await rendering;
    this.startChecks();
    while (validation?.isPending) await validation.whenSettled();
    return this.form.isValid;
  }

  /** Awaits nothing that it need not, so that `onSubmit` may do what browsers allow only in reply to a click. */
  async submit(onSubmit: SubmitHandler, submitter: HTMLElement | null): Promise<void> {
    if (this.attempt) return;
    const { form } = this;
    const { validation, status } = form;
    const { signal } = this.controller;
    const attempt = (this.attempt = { edited: new Set<Element>() });
    const isCurrent = (): boolean => this.attempt === attempt;
    let isWrong = false;
    try {
      const rendering = this.readControls();
      if (rendering) await rendering;
      if (!isCurrent()) return;
      // A page may disable its controls while `submitting` is true, and their faults would then stop counting.
      isWrong = !this.startChecks();
      while (!isWrong && isCurrent() && validation?.isPending) {
        status.submitting.set(true);
        await validation.whenSettled();
      }
      if (!isCurrent() || (isWrong ||= !form.isValid)) return;

      const sent = this.snapshot();
      const output = validation ? validation.output : sent.value;
      attempt.edited.clear();
      status.submitting.set(true);
      const result = await untracked(() => onSubmit(output, { signal, submitter }));
      if (!isCurrent()) return;
      const messages = isObject(result) && 'errors' in result ? messagesIn(result.errors) : [];
      if ((isWrong = messages.length > 0)) form.publisher.step(() => form.serverErrors.take(messages, sent));
      else form.publisher.step(() => this.succeed(sent, attempt.edited));
    } catch (error) {
      // A request that was aborted because the form has gone is no failure.
      if (!signal.aborted || (error as Error | undefined)?.name !== 'AbortError') form.report(error);
    } finally {
      if (isCurrent()) {
        this.forget();
        if (isWrong) this.showWhatIsWrong();
      }
    }
  }

  /** Gives a promise if some custom element has yet to render what it holds, and so does not know its validity. */
  private readControls(): Promise<unknown> | undefined {
    const { form } = this;
    form.publisher.step(() => {
      form.match();
      commitAll(membersIn(form.element));
      form.serverErrors.dropGeneral();
      form.catchUp();
    });
    const busy = elementsIn(form.element).filter((element) => element.isConnected && peek(element, 'isUpdatePending'));
    return busy.length ? Promise.all(busy.map(renderingOf)) : undefined;
  }

  /** Runs the schema, counts the HTML constraints and shows all errors. Says whether the controls themselves are in order. */
  private startChecks(): boolean {
    const { form } = this;
    const constraints = (form.errors.constraints ??= new Constraints());
    form.publisher.step(() => {
      // The schema may depend on more than the value, or may have failed to run.
      if (!form.validation?.isPending) form.checkValue();
      constraints.checkAll(elementsIn(form.element));
      form.revealErrors();
    });
    return !form.errors.hasBadText && !constraints.failures.size;
  }

  private snapshot(): Sent {
    const { view, fields } = this.form;
    const sent: Sent = { value: currentValue(view), controls: new Map() };
    for (const name of fields.names()) {
      sent.controls.set(name, { element: fields.named(name)[0].element, value: valueAt(sent.value, name) });
    }
    return sent;
  }

  private succeed(sent: Sent, edited: Set<Element>): void {
    const { form } = this;
    form.catchUp();
    // What was typed while the form was on its way has not been saved.
    const unsaved = new Map<string, unknown>();
    for (const { element, value } of sent.controls.values()) {
      const name = form.fields.nameOf(element);
      if (name && form.fields.named(name).some((field) => edited.has(field.element))) unsaved.set(name, value);
    }
    form.baseline.start(form.fields.names(), unsaved);
    form.errors.forgetTouches();
    form.serverErrors.clear();
    this.forget();
  }

  private showWhatIsWrong(): void {
    const { form } = this;
    form.syncNames();
    form.revealErrors();
    form.errors.focusFirst(elementsIn(form.element));
  }

  noteEdit(element: Element): void {
    this.attempt?.edited.add(element);
  }

  /** Ends the attempt. If it is still under way it runs on, and its result is ignored. */
  forget(): void {
    this.attempt = undefined;
    this.form.status.submitting.set(false);
  }

  stop(): void {
    this.forget();
    this.controller.abort();
  }
}
