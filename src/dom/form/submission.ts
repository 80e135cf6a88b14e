import { untracked } from '../../index';
import { isObject } from '../../path/access';
import type { FormStatus } from './form-status';
import { messagesIn, type Sent } from './server-errors';

/** What `onSubmit` gets beside the value. */
export interface SubmitContext {
  /** Aborts when the form's binding ends. */
  readonly signal: AbortSignal;
  /** The button that sent the form, if one did. */
  readonly submitter: HTMLElement | null;
}

/** What Submission needs of a Form. */
export interface Submittable {
  readonly isValid: boolean;
  /** Reads every control, and starts all checks. Gives a promise if some control has yet to render what it holds. */
  readAll(): Promise<unknown> | undefined;
  /** Counts the HTML constraints, and shows all errors. Says whether the controls themselves are in order. */
  reveal(): boolean;
  /** Gives a promise if a check is still running. */
  pendingCheck(): Promise<void> | undefined;
  /** The schema's output, and the form as it is now. */
  take(): { output: unknown; sent: Sent };
  succeed(sent: Sent): void;
  fail(messages: [path: string, message: string][], sent: Sent): void;
  focusFirstError(): void;
  report(error: unknown): void;
}

/** Checks a form and sends it, one attempt at a time. */
export class Submission {
  private readonly controller: AbortController = new AbortController();
  /** Stands for the attempt that is under way. */
  private attempt: object | undefined;

  constructor(
    private readonly form: Submittable,
    private readonly status: FormStatus,
  ) {}

  async validate(): Promise<boolean> {
    const { form } = this;
    await form.readAll();
    form.reveal();
    while (form.pendingCheck()) await form.pendingCheck();
    return form.isValid;
  }

  /** Awaits nothing that it need not, so that `onSubmit` may do what browsers allow only in reply to a click. */
  async submit(
    onSubmit: (value: unknown, context: SubmitContext) => unknown,
    submitter: HTMLElement | null,
  ): Promise<void> {
    if (this.attempt) return;
    const { form } = this;
    const { signal } = this.controller;
    const attempt = (this.attempt = {});
    const isCurrent = (): boolean => this.attempt === attempt;
    let isWrong = false;
    try {
      const rendering = form.readAll();
      if (rendering) await rendering;
      if (!isCurrent()) return;
      // A page may disable its controls while the form is sent. Their faults would then stop counting.
      isWrong = !form.reveal();
      while (!isWrong && isCurrent() && form.pendingCheck()) {
        this.status.submitting.set(true);
        await form.pendingCheck();
      }
      if (!isCurrent() || (isWrong ||= !form.isValid)) return;

      const { output, sent } = form.take();
      this.status.submitting.set(true);
      const result = await untracked(() => onSubmit(output, { signal, submitter }));
      if (!isCurrent()) return;
      const messages = isObject(result) && 'errors' in result ? messagesIn(result.errors) : [];
      if ((isWrong = messages.length > 0)) form.fail(messages, sent);
      else form.succeed(sent);
    } catch (error) {
      // A request that was aborted because the form has gone is no failure.
      if (!signal.aborted || (error as Error | undefined)?.name !== 'AbortError') form.report(error);
    } finally {
      if (isCurrent()) {
        this.forget();
        if (isWrong) form.focusFirstError();
      }
    }
  }

  /** Lets the attempt that is under way run on, and ignores its result. It is about a record that the form has left. */
  forget(): void {
    this.attempt = undefined;
    this.status.submitting.set(false);
  }

  stop(): void {
    this.forget();
    this.controller.abort();
  }
}
