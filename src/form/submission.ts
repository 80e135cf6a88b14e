import { batch, untracked, type Key } from '../index';
import { isObject } from '../path/access';
import { messagesIn } from '../path/messages';
import { currentValue, peekValue } from '../store/adapter';
import type { Form } from './form';
import { isWithin } from './paths';
import { expand } from './patterns';
import type { Sent } from './server-errors';

/** One call for a submit. */
export interface Request {
  /** What `onSubmit` gets beside its signal. */
  context?: object;
  /** Whether to send a value that breaks the rules, as a button with `formnovalidate` asks. */
  skipsRules?: boolean;
}

interface Attempt {
  isSent?: boolean;
  /** Whether the form was reset in this task. If the save ends now, `onSubmit` itself has cleared the form. */
  isJustReset?: boolean;
  /** The submit that is to follow this one, and all who wait for its outcome. */
  next?: Request | undefined;
  waiting: ((isSaved: boolean | Promise<boolean>) => void)[];
}

/** Checks a form and sends it, one attempt at a time. */
export class Submission {
  private readonly controller: AbortController = new AbortController();
  private attempt: Attempt | undefined;
  private readonly sleepers: (() => void)[] = [];

  constructor(private readonly form: Form) {}

  async validate(patterns: Key[][]): Promise<boolean> {
    const { form } = this;
    const reading = form.readInput();
    if (reading) await reading;
    const tops = this.startChecks(patterns);
    while (form.isValidating(tops)) await this.nextResult();
    return this.judge(tops);
  }

  /** Runs the schema and the checks, and shows their errors. Returns the dotted paths that the patterns stand for. */
  private startChecks(patterns: Key[][]): Set<string> {
    const { form } = this;
    // A path may have an error although its parent is missing.
    const paths = patterns.flatMap((path) => (path.includes('*') ? expand(peekValue(form.view), path) : [path]));
    const tops = new Set(paths.map((path) => path.join('.')));
    form.publisher.step(() => {
      form.serverErrors.dropGeneral();
      // The schema may depend on more than the value, or may have failed to run.
      if (!form.validation?.isPending) form.checkValue();
      form.checks.hurry(tops);
      for (const path of paths) form.reveal(path);
    });
    return tops;
  }

  /** Says whether nothing is wrong. What is wrong shows, even in a row that came while the checks ran. */
  private judge(tops: Set<string>): boolean {
    const { form } = this;
    if (form.isRight(tops)) return true;
    form.publisher.step(() => form.revealMessages(form.faults.filter((path) => isWithin(path, tops))));
    return false;
  }

  private nextResult(): Promise<void> {
    return new Promise((resolve) => this.sleepers.push(resolve));
  }

  /** Hears that the form has published, so that a check may have ended. */
  wake(): void {
    for (const resolve of this.sleepers.splice(0)) resolve();
  }

  /** Resolves to whether the value was sent and taken. */
  submit(request: Request): Promise<boolean> {
    const { attempt, form } = this;
    // A submit that skips the rules need not wait for one that is still being checked, and takes its place.
    if (!attempt || (request.skipsRules && !attempt.isSent)) return this.run(request);
    if (form.settings.whileSubmitting !== 'queue') return Promise.resolve(false);
    // An attempt that is still being checked will send the latest value anyway.
    if (attempt.isSent) attempt.next = request;
    return new Promise((resolve) => attempt.waiting.push(resolve));
  }

  /** Awaits nothing that it need not, so that `onSubmit` may do what browsers allow only in reply to a click. */
  private async run({ context, skipsRules }: Request): Promise<boolean> {
    const { form } = this;
    const attempt: Attempt = (this.attempt = { waiting: [] });
    const isCurrent = (): boolean => this.attempt === attempt;
    let isSaved = false;
    let isWrong = false;
    try {
      const reading = form.readInput();
      if (reading) await reading;
      if (!isCurrent() || !form.hasRecord) return false;
      const tops = this.startChecks(skipsRules ? [] : [[]]);
      // A page may disable its controls while `submitting` is true, and their faults would then stop counting.
      isWrong = form.isInputWrong(skipsRules);
      while (!isWrong && isCurrent() && form.isValidating(tops)) {
        form.status.submitting.set(true);
        await this.nextResult();
      }
      if (!isCurrent() || (isWrong = !this.judge(tops) || isWrong)) return false;
      if (!form.settings.onSubmit) return (isSaved = true);

      const [sent, answer] = this.send(attempt, context);
      const result = await answer;
      const messages = isObject(result) && 'errors' in result ? messagesIn(result.errors) : [];
      isSaved = !(isWrong = messages.length > 0);
      if (isCurrent()) form.publisher.step(() => (isSaved ? this.succeed(attempt) : this.refuse(messages, sent)));
    } catch (error) {
      // A request that was aborted because the form has gone is no failure.
      if (!this.controller.signal.aborted || (error as Error | undefined)?.name !== 'AbortError') form.report(error);
    } finally {
      this.finish(attempt, isSaved, isWrong);
    }
    return isSaved;
  }

  private send(attempt: Attempt, context: object | undefined): [Sent, unknown] {
    const { form } = this;
    const value = currentValue(form.view);
    const output = form.validation ? form.validation.output : value;
    const sent = form.serverErrors.send(value);
    attempt.isSent = true;
    form.publisher.step(() => form.status.submitting.set(true));
    const answer = untracked(() => form.settings.onSubmit!(output, { ...context, signal: this.controller.signal }));
    // What `onSubmit` has written before its first `await` is part of the save.
    form.catchUp();
    if (this.attempt === attempt) form.records.sent = form.newBaseline();
    return [sent, answer];
  }

  private succeed({ isJustReset, next }: Attempt): void {
    const { form } = this;
    const { records } = form;
    form.catchUp();
    if (records.sent && !isJustReset) form.takeAsClean(records.sent);
    form.hideErrors();
    if (!next) form.status.submitting.set(false);
  }

  private refuse(messages: [string, string][], sent: Sent): void {
    const { form } = this;
    form.catchUp();
    form.serverErrors.take(messages, sent, form);
    form.revealMessages(form.serverErrors.current().map(([path]) => path));
  }

  private finish(attempt: Attempt, isSaved: boolean, isWrong: boolean): void {
    let outcome: boolean | Promise<boolean> = isSaved && !attempt.next;
    if (this.attempt === attempt && attempt.next) {
      this.form.records.sent = undefined;
      outcome = this.run(attempt.next);
    } else if (this.attempt === attempt) {
      this.forget();
      if (isWrong) this.form.afterRefusal();
    }
    for (const resolve of attempt.waiting) resolve(outcome);
  }

  /** Drops the submits that have sent nothing yet. */
  cancel(): void {
    const { attempt } = this;
    if (!attempt?.isSent) return this.forget();
    attempt.next = undefined;
    for (const resolve of attempt.waiting.splice(0)) resolve(false);
  }

  noteReset(): void {
    this.cancel();
    const { attempt } = this;
    if (!attempt) return;
    attempt.isJustReset = true;
    setTimeout(() => (attempt.isJustReset = false));
  }

  /** Ends the attempt. If it is still under way it runs on, and its result is ignored. */
  forget(): void {
    const { form } = this;
    this.attempt = form.records.sent = undefined;
    batch(() => {
      form.status.submitting.set(false);
      form.publisher.step(undefined, true);
    });
  }

  stop(): void {
    this.forget();
    this.wake();
    this.controller.abort();
  }
}
