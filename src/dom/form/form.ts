import { batch, type Bindable } from '../../index';
import { isObject } from '../../path/access';
import type { Schema } from '../../schema';
import {
  canTurn,
  currentValue,
  followChanges,
  lacksRecord,
  NO_VALUE,
  reportError,
  viewAt,
  weakRef,
  type FedChange,
  type Feed,
} from '../../store/adapter';
import { isNothing } from '../field/control';
import type { Field, FieldOwner } from '../field/field';
import { commitAll, elementsIn, membersIn, membersOf, memberWatchers, type FormMember } from '../field/form-events';
import { peek } from '../field/kinds';
import { renderingOf } from '../field/readiness';
import { RecordWatch } from '../field/record';
import { afterEvent, detacher, member } from '../nodes';
import { Baseline } from './baseline';
import { Constraints } from './constraints';
import { ControlWatch } from './control-watch';
import { FormErrors, type ShowErrors } from './form-errors';
import type { FormStatus } from './form-status';
import { NamedFields, valueAt, type ConversionSettings } from './named-fields';
import { ServerErrors, type Sent } from './server-errors';
import { Submission, type SubmitContext, type Submittable } from './submission';
import { Validation } from './validation';

export interface FormSettings extends ConversionSettings {
  schema?: Schema | undefined;
  onSubmit?: ((value: unknown, context: SubmitContext) => unknown) | undefined;
  onError?: ((error: unknown) => void) | undefined;
  showErrors?: ShowErrors | undefined;
}

const EVENTS = ['submit', 'reset', 'invalid', 'input', 'change', 'focusout'];

/**
 * Connects the parts of a bound form: its fields, the value to go back to, its errors and its submission. It follows the
 * store's changes and not its value, so that a key costs the same in a form of any size.
 */
export class Form implements FieldOwner, Submittable, EventListenerObject {
  readonly binding: Feed;
  readonly submission: Submission;
  private readonly fields: NamedFields;
  private readonly baseline: Baseline;
  private readonly errors: FormErrors;
  private readonly serverErrors: ServerErrors;
  private readonly validation: Validation | undefined;
  private readonly controls: ControlWatch;
  private readonly record: RecordWatch;
  private readonly setsNoValidate: boolean;
  private hasRecord: boolean = false;
  /** Whether the errors need gathering anew. Most keys change none of them. */
  private isStale: boolean = true;
  /** How many steps are under way that publish when they end. */
  private steps: number = 0;
  private isMatching: boolean = false;
  private isRefreshDue: boolean = false;
  /** From a write that may have moved rows until the next task, the names of their controls are in doubt. */
  private doubt: ReturnType<typeof setTimeout> | undefined;
  /** The controls that were edited since the form was sent. */
  private readonly edited: Set<Element> = new Set();
  private lastEdited: Element | undefined;
  private isTypingOn: boolean = false;

  constructor(
    private readonly view: Bindable<unknown>,
    private readonly form: HTMLFormElement,
    private readonly status: FormStatus,
    private readonly settings: FormSettings,
  ) {
    const { schema, onSubmit, showErrors = onSubmit ? 'touched' : 'always' } = settings;
    this.fields = new NamedFields(view, this, settings);
    this.baseline = new Baseline(view);
    this.errors = new FormErrors(this.fields, status, showErrors);
    this.serverErrors = new ServerErrors(this.fields);
    this.submission = new Submission(this, status);
    if (schema) this.validation = new Validation(schema, () => this.step(), this.report.bind(this));
    this.binding = followChanges(view, (changes) => this.hear(changes), { owner: form });
    this.record = new RecordWatch(view, form, () => this.startAfresh());
    this.controls = new ControlWatch(form, (constrained) => this.onControlsChange(constrained));
    if (onSubmit) this.errors.constraints = new Constraints();
    this.setsNoValidate = !!onSubmit && !member(form, 'hasAttribute')('novalidate');
    if (this.setsNoValidate) member(form, 'setAttribute')('novalidate', '');
    for (const type of EVENTS) member(form, 'addEventListener')(type, this, type === 'invalid');
    memberWatchers.set(form, (field) => this.onUpdate(field));
    this.binding.onClose(detacher(weakRef(this)));
    try {
      this.step(() => this.takeRecord());
    } catch (error) {
      this.binding.unsubscribe();
      throw error;
    }
  }

  /** Runs `action`, and then publishes the status. Unless `isQuiet`, the errors may have changed. */
  private step(action?: () => void, isQuiet?: boolean): void {
    if (this.binding.closed) return;
    batch(() => {
      this.steps++;
      try {
        action?.();
      } finally {
        this.isStale ||= !isQuiet;
        if (!--this.steps && !this.binding.closed) this.publish();
      }
    });
  }

  private publish(): void {
    const { status, errors, hasRecord } = this;
    if (this.isStale) {
      this.isStale = false;
      const fromServer = this.serverErrors.current((path) => this.valueAt(path), !!this.doubt);
      // Of several messages for one path, the first counts.
      errors.publish(hasRecord ? new Map([...(this.validation?.messages ?? []), ...fromServer.reverse()]) : undefined);
    }
    status.valid.set(this.isValid);
    status.dirty.set(hasRecord && (errors.hasBadText || this.baseline.isDirty()));
  }

  get isValid(): boolean {
    return this.hasRecord && !this.binding.closed && !this.errors.hasErrors && !this.validation?.isPending;
  }

  private valueAt(path: string): unknown {
    return this.fields.named(path).length
      ? currentValue(viewAt(this.view, path))
      : valueAt(currentValue(this.view), path);
  }

  private hear(changes: FedChange[]): void {
    if (this.record.hasTurned()) return this.startAfresh();
    if (!changes.length) return;
    this.step(() => {
      if (!this.hasRecord && (canTurn(this.view) || !this.baseline.hasValue)) return this.takeRecord();
      this.baseline.note(changes);
      this.controls.flush();
      const isReshaped = changes.some((change) => this.reshapes(change));
      if (isReshaped) this.doubt ??= setTimeout(Form.doubtEnder(weakRef(this)));
      // Counting the controls is left out of a run of keys, as it costs as much as the form is large.
      if (isReshaped || (!this.isTypingOn && this.controls.hasNewCount())) this.match();
      this.isTypingOn = false;
      this.check();
    }, this.serverErrors.isEmpty);
  }

  /** Whether a change may add paths, remove them or move rows. */
  private reshapes({ kind, path, value, previous }: FedChange): boolean {
    if (kind === 'add' || kind === 'delete') return true;
    return (isObject(value) || isObject(previous)) && !this.fields.named(path.join('.')).length;
  }

  private static doubtEnder(ref: { deref(): Form | undefined }): () => void {
    return () => ref.deref()?.endDoubt();
  }

  private endDoubt(): void {
    this.step(() => {
      this.controls.flush();
      this.doubt = undefined;
      for (const name of this.fields.names()) for (const field of this.fields.named(name)) field.catchUp();
    });
  }

  private catchUp(): void {
    this.hear(this.binding.takeWaiting());
  }

  private check(): void {
    if (this.hasRecord) this.validation?.check(currentValue(this.view));
    else this.validation?.cancel();
  }

  private match(): void {
    const value = currentValue(this.view);
    const elements = elementsIn(this.form);
    this.hasRecord = value !== NO_VALUE && !(isNothing(value) && lacksRecord(this.view));
    if (this.isMatching) return this.onReady();
    this.isMatching = this.isStale = true;
    try {
      this.fields.match(elements, value, () => this.baseline.addNames(this.fields.names()));
    } finally {
      this.isMatching = false;
    }
    this.controls.hasNewCount();
    this.errors.keepOnly(
      elements,
      elements.flatMap((element) => [...membersOf(element)]),
    );
    for (const element of this.edited) if (!this.fields.nameOf(element)) this.edited.delete(element);
    this.lastEdited = undefined;
  }

  /** Takes the present value as the one to go back to. */
  private takeRecord(): void {
    this.binding.takeWaiting();
    this.baseline.start(this.fields.names());
    this.match();
    this.check();
  }

  /** Forgets all about the last record. */
  private startAfresh(): void {
    this.step(() => {
      this.record.hasTurned();
      this.submission.forget();
      this.validation?.cancel();
      this.dropInput();
      this.takeRecord();
    });
  }

  private dropInput(): void {
    for (const field of membersIn(this.form)) field.discard();
    this.errors.forgetTouches();
    this.serverErrors.clear();
  }

  reset(): void {
    this.step(() => {
      this.catchUp();
      if (!this.hasRecord) return;
      this.baseline.restore();
      this.dropInput();
      this.errors.constraints?.checkAll(elementsIn(this.form));
    });
  }

  resetTo(next: unknown): void {
    this.step(() => {
      this.view.update(next);
      this.startAfresh();
    });
  }

  handleEvent(event: Event): void {
    const { errors, settings } = this;
    const target = event.target as Element;
    if (event.type === 'invalid') {
      // The browser has refused to submit the form. With `onSubmit` it never does, so a script is only asking.
      if (!settings.onSubmit && !errors.isRevealed) this.step(() => (errors.isRevealed = true));
    } else if (target !== this.form) {
      if (errors.constraints && !this.fields.nameOf(target) && 'validity' in target) this.onUnboundEvent(event, target);
    } else if (event.type === 'reset') {
      afterEvent(event, () => event.defaultPrevented || this.reset());
    } else if (event.type === 'submit') {
      if (!settings.onSubmit) return this.step(() => (errors.isRevealed = true));
      event.preventDefault();
      if (this.hasRecord) void this.submission.submit(settings.onSubmit, (event as SubmitEvent).submitter ?? null);
    }
  }

  /** A control that is bound to nothing, such as a box for accepting terms, still has constraints. */
  private onUnboundEvent({ type }: Event, element: Element): void {
    if (type === 'focusout') this.onTouch(element);
    else this.checkConstraints(element);
  }

  private onControlsChange(constrained?: Element[]): void {
    if (!constrained) return this.step(() => this.match());
    this.step(() => constrained.forEach((element) => this.checkConstraints(element)), true);
  }

  private checkConstraints(element: Element): void {
    const { constraints } = this.errors;
    if (!constraints) return;
    const check = (): void => {
      if (element.isConnected === member(this.form, 'isConnected') && constraints.check(element)) this.step();
    };
    // A custom element knows its validity only once it has rendered its value.
    if (peek(element, 'isUpdatePending')) void renderingOf(element)?.then(check);
    else check();
  }

  syncNames(): void {
    if (!this.isMatching) this.controls.flush();
  }

  mayBeRenamed(field: Field): boolean {
    if (!/(^|\.)\d+(\.|$)/.test(this.fields.nameOf(field.element) ?? '')) return false;
    if (!this.isMatching) this.catchUp();
    return !!this.doubt;
  }

  onEdit({ element }: Field): void {
    this.edited.add(element);
    this.isTypingOn = element === this.lastEdited;
    this.lastEdited = element;
  }

  onUpdate(field: FormMember): void {
    if (this.errors.noteProblem(field)) this.step();
    this.checkConstraints(field.element);
  }

  onTouch(element: Element): void {
    if (this.hasRecord && this.errors.touch(element)) this.step();
  }

  onReady(): void {
    if (this.isRefreshDue) return;
    this.isRefreshDue = true;
    // Many elements are ready at once, and one match serves them all.
    queueMicrotask(() => {
      this.isRefreshDue = false;
      this.onControlsChange();
    });
  }

  readAll(): Promise<unknown> | undefined {
    this.step(() => {
      this.match();
      commitAll(membersIn(this.form));
      this.serverErrors.dropGeneral();
    });
    this.catchUp();
    const busy = elementsIn(this.form).filter((element) => element.isConnected && peek(element, 'isUpdatePending'));
    return busy.length ? Promise.all(busy.map(renderingOf)) : undefined;
  }

  reveal(): boolean {
    const { errors } = this;
    const constraints = (errors.constraints ??= new Constraints());
    this.step(() => {
      // The schema may depend on more than the value, or may have failed to run.
      if (!this.validation?.isPending) this.check();
      constraints.checkAll(elementsIn(this.form));
      errors.isRevealed = this.hasRecord;
    });
    return !errors.hasBadText && !constraints.failures.size;
  }

  pendingCheck(): Promise<void> | undefined {
    return this.validation?.isPending ? this.validation.whenSettled() : undefined;
  }

  take(): { output: unknown; sent: Sent } {
    const sent: Sent = { value: currentValue(this.view), controls: new Map() };
    for (const name of this.fields.names()) {
      sent.controls.set(name, { element: this.fields.named(name)[0].element, value: valueAt(sent.value, name) });
    }
    this.edited.clear();
    return { output: this.validation ? this.validation.output : sent.value, sent };
  }

  succeed(sent: Sent): void {
    this.step(() => {
      this.catchUp();
      // What was typed while the form was on its way has not been saved.
      const unsaved = new Map<string, unknown>();
      for (const { element, value } of sent.controls.values()) {
        const name = this.fields.nameOf(element);
        if (name && this.fields.named(name).some((field) => this.edited.has(field.element))) unsaved.set(name, value);
      }
      this.baseline.start(this.fields.names(), unsaved);
      this.errors.forgetTouches();
      this.serverErrors.clear();
      this.submission.forget();
    });
  }

  fail(messages: [path: string, message: string][], sent: Sent): void {
    this.step(() => {
      this.serverErrors.take(messages, sent);
      this.errors.isRevealed = true;
    });
  }

  focusFirstError(): void {
    this.syncNames();
    this.errors.focusFirst(elementsIn(this.form));
  }

  report(error: unknown): void {
    if (this.settings.onError) this.settings.onError(error);
    else reportError(this.view, error);
  }

  detach(): void {
    const { form } = this;
    for (const type of EVENTS) member(form, 'removeEventListener')(type, this, type === 'invalid');
    if (this.setsNoValidate) member(form, 'removeAttribute')('novalidate');
    memberWatchers.delete(form);
    clearTimeout(this.doubt);
    this.controls.stop();
    this.record.stop();
    this.validation?.cancel();
    this.errors.unmark();
    this.fields.stop();
    this.submission.stop();
  }
}
