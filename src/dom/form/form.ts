import type { Bindable, Binding } from '../../index';
import { isObject } from '../../path/access';
import type { Schema } from '../../schema';
import {
  canTurn,
  currentValue,
  followOrigins,
  followRecord,
  lacksRecord,
  NO_VALUE,
  reportError,
  sourceOf,
  viewAt,
  weakRef,
  type FedChange,
  type Feed,
} from '../../store/adapter';
import { isNothing } from '../field/control';
import type { Field, FieldOwner } from '../field/field';
import { elementsIn, membersIn, memberWatchers, type FormMember } from '../field/form-events';
import { peek } from '../field/kinds';
import { renderingOf } from '../field/readiness';
import { detacher, member } from '../nodes';
import { Baseline } from './baseline';
import { Constraints } from './constraints';
import { ControlWatch } from './control-watch';
import { FormErrors, type ShowErrors } from './form-errors';
import { FormListener } from './form-listener';
import type { FormStatus } from './form-status';
import { NamedFields, valueAt, type ConversionSettings } from './named-fields';
import { Publisher } from './publisher';
import { RenameWait } from './rename-wait';
import { ServerErrors } from './server-errors';
import { Submission, type SubmitHandler } from './submission';
import { Validation } from './validation';

export interface FormSettings extends ConversionSettings {
  schema?: Schema | undefined;
  onSubmit?: SubmitHandler | undefined;
  onError?: ((error: unknown) => void) | undefined;
  showErrors?: ShowErrors | undefined;
}

/**
 * Connects the parts of a bound form: its fields, the value to go back to, its errors and its submission. It follows the
 * store's changes and not its value, so that a key costs the same in a form of any size.
 */
export class Form implements FieldOwner {
  readonly binding: Feed;
  readonly fields: NamedFields;
  readonly baseline: Baseline;
  readonly errors: FormErrors;
  readonly serverErrors: ServerErrors;
  readonly validation: Validation | undefined;
  readonly submission: Submission = new Submission(this);
  readonly publisher: Publisher = new Publisher((isStale) => this.publish(isStale));
  hasRecord: boolean = false;
  private readonly sourceFeed: Binding | undefined;
  private readonly controls: ControlWatch;
  private readonly listener: FormListener;
  private readonly renames: RenameWait = new RenameWait((end) => this.publisher.step(() => (this.syncNames(), end())));
  private isMatching: boolean = false;
  private isMatchDue: boolean = false;
  /** The control that was edited last, and whether the write under way is one more key in it. */
  private lastEdited: Element | undefined;
  private isTypingOn: boolean = false;

  constructor(
    readonly view: Bindable<unknown>,
    readonly element: HTMLFormElement,
    readonly status: FormStatus,
    readonly settings: FormSettings,
  ) {
    const { schema, onSubmit, showErrors = onSubmit ? 'touched' : 'always' } = settings;
    this.fields = new NamedFields(view, this, settings);
    const source = sourceOf(view);
    this.baseline = new Baseline(view, source);
    this.errors = new FormErrors(this.fields, status, showErrors);
    this.serverErrors = new ServerErrors(this.fields);
    if (onSubmit) this.errors.constraints = new Constraints();
    if (schema) this.validation = new Validation(schema, () => this.publisher.step(), this.report.bind(this));
    this.binding = followRecord(view, (changes) => this.hear(changes), { owner: element });
    this.sourceFeed = source && followOrigins(source, () => this.hearSource(), { owner: element });
    this.controls = new ControlWatch(element, (constrained) => this.onControlsChange(constrained));
    this.listener = new FormListener(this);
    memberWatchers.set(element, (field) => this.onUpdate(field));
    this.binding.onClose(detacher(weakRef(this)));
    try {
      this.publisher.step(() => this.takeRecord());
    } catch (error) {
      this.binding.unsubscribe();
      throw error;
    }
  }

  private publish(isStale: boolean): void {
    const { status, errors, hasRecord } = this;
    if (isStale) {
      const fromServer = this.serverErrors.current((path) => this.valueAt(path), this.renames.isOn);
      // A later entry replaces an earlier one, and of the server's messages for one path the first counts.
      errors.publish(hasRecord ? new Map([...(this.validation?.messages ?? []), ...fromServer.reverse()]) : undefined);
    }
    status.valid.set(this.isValid);
    status.dirty.set(hasRecord && (errors.hasBadText || this.baseline.isDirty()));
  }

  get isValid(): boolean {
    return this.hasRecord && !this.binding.closed && !this.errors.hasErrors && !this.validation?.isPending;
  }

  /** A server's path may be malformed, and a control's name is known not to be. */
  private valueAt(path: string): unknown {
    const { view } = this;
    return this.fields.named(path).length ? currentValue(viewAt(view, path)) : valueAt(currentValue(view), path);
  }

  private hear(changes: FedChange[]): void {
    if (changes.some(({ turn }) => turn && turn !== 'place')) return this.startAfresh();
    if (!changes.length) return;
    this.publisher.step(() => {
      if (!this.hasRecord && (canTurn(this.view) || !this.baseline.hasValue)) return this.takeRecord();
      this.baseline.note(changes);
      const isReshaped = changes.some((change) => this.reshapes(change));
      if (isReshaped) this.renames.begin();
      this.syncNames();
      // Counting the controls is left out of a run of keys, as it costs as much as the form is large.
      if (isReshaped || (!this.isTypingOn && this.controls.hasNewCount())) this.match();
      this.isTypingOn = false;
      this.checkValue();
    }, this.serverErrors.isEmpty);
  }

  private hearSource(): void {
    this.catchUp();
    if (this.hasRecord) this.publisher.step(() => this.baseline.note([]), true);
  }

  /** Whether a change may add paths, remove them or move rows. */
  private reshapes({ kind, path, value, previous }: FedChange): boolean {
    if (kind === 'add' || kind === 'delete' || !path.length) return true;
    return (isObject(value) || isObject(previous)) && !this.fields.named(path.join('.')).length;
  }

  /** Hears of the changes that wait to be delivered, as they do inside a batch. */
  catchUp(): void {
    this.hear(this.binding.takeWaiting());
  }

  checkValue(): void {
    if (this.hasRecord) this.validation?.check(currentValue(this.view));
    else this.validation?.cancel();
  }

  /** Binds each control whose name is a path of the value, and no other. Call it in a step. */
  match(): void {
    if (this.isMatching) return this.onReady();
    const value = currentValue(this.view);
    const elements = elementsIn(this.element);
    this.hasRecord = value !== NO_VALUE && !(isNothing(value) && lacksRecord(this.view));
    this.isMatching = true;
    this.publisher.request();
    try {
      this.fields.match(elements, value, () => this.baseline.addNames(this.fields.names()));
    } finally {
      this.isMatching = false;
    }
    this.controls.hasNewCount();
    this.errors.keepOnly(elements);
    this.lastEdited = undefined;
  }

  /** Takes the present value as the one to go back to. */
  private takeRecord(): void {
    this.binding.takeWaiting();
    this.baseline.start(this.fields.names());
    this.match();
    this.checkValue();
  }

  /** Forgets all about the last record. */
  private startAfresh(): void {
    this.publisher.step(() => {
      this.submission.forget();
      this.validation?.cancel();
      this.dropInput();
      this.takeRecord();
    });
  }

  private dropInput(): void {
    for (const field of membersIn(this.element)) field.discard();
    this.errors.forgetTouches();
    this.serverErrors.clear();
  }

  reset(): void {
    this.publisher.step(() => {
      this.catchUp();
      if (this.hasRecord) this.baseline.restore();
      this.dropInput();
      this.errors.constraints?.checkAll(elementsIn(this.element));
    });
  }

  resetTo(next: unknown): void {
    this.publisher.step(() => {
      this.view.update(next);
      this.startAfresh();
    });
  }

  revealErrors(): void {
    if (this.errors.isRevealed || !this.hasRecord) return;
    this.errors.isRevealed = true;
    this.publisher.request();
  }

  private onControlsChange(constrained?: Element[]): void {
    if (!constrained) return this.publisher.step(() => this.match());
    this.publisher.step(() => constrained.forEach((control) => this.checkConstraints(control)), true);
  }

  checkConstraints(control: Element): void {
    const { constraints } = this.errors;
    if (!constraints) return;
    const check = (): void => {
      const isInForm = control.isConnected === member(this.element, 'isConnected');
      if (isInForm && constraints.check(control)) this.publisher.request();
    };
    // A custom element knows its validity only once it has rendered its value.
    if (peek(control, 'isUpdatePending')) void renderingOf(control)?.then(check);
    else check();
  }

  syncNames(): void {
    if (!this.isMatching) this.controls.flush();
  }

  mayBeRenamed(field: Field): boolean {
    if (!RenameWait.concerns(this.fields.nameOf(field.element))) return false;
    if (!this.isMatching) this.catchUp();
    return this.renames.hold(field);
  }

  onEdit({ element }: Field): void {
    this.submission.noteEdit(element);
    this.isTypingOn = element === this.lastEdited;
    this.lastEdited = element;
  }

  onUpdate(field: FormMember): void {
    if (this.errors.noteProblem(field)) this.publisher.request();
    this.checkConstraints(field.element);
  }

  onTouch(element: Element): void {
    if (this.hasRecord && this.errors.touch(element)) this.publisher.request();
  }

  onReady(): void {
    if (this.isMatchDue) return;
    this.isMatchDue = true;
    // Many elements are ready at once, and one match serves them all.
    queueMicrotask(() => {
      this.isMatchDue = false;
      this.onControlsChange();
    });
  }

  report(error: unknown): void {
    if (this.settings.onError) this.settings.onError(error);
    else reportError(this.view, error);
  }

  detach(): void {
    memberWatchers.delete(this.element);
    for (const part of [this.publisher, this.listener, this.renames, this.controls]) part.stop();
    this.sourceFeed?.unsubscribe();
    this.validation?.cancel();
    this.errors.unmark();
    this.fields.stop();
    this.submission.stop();
  }
}
