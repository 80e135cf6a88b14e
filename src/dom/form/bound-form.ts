import type { Baseline } from '../../form/baseline';
import { Form } from '../../form/form';
import { pathsUpFrom } from '../../form/paths';
import type { FormStatus } from '../../form/status';
import type { FormSettings } from '../../form/types';
import type { Bindable } from '../../index';
import { isObject } from '../../path/access';
import { parsePath } from '../../path/parse';
import { currentValue, writesInPlace, type FedChange } from '../../store/adapter';
import type { Field, FieldOwner } from '../field/field';
import {
  commitAll,
  elementsIn,
  membersIn,
  memberWatchers,
  type FormMember,
  type MemberWatcher,
  type News,
} from '../field/form-events';
import { checkChoices } from '../field/gone-choices';
import { pendingValidity } from '../field/readiness';
import { member } from '../nodes';
import { Constraints } from './constraints';
import { ControlErrors } from './control-errors';
import { ControlPaths } from './control-paths';
import { ControlWatch } from './control-watch';
import { FormListener } from './form-listener';
import { NamedFields, type ConversionSettings } from './named-fields';
import { release, waitForRelease, watchPresses } from './press';
import { RenameWait } from './rename-wait';
import { Replies } from './replies';
import { UnlistedChanges } from './unlisted-changes';

export type BoundSettings = FormSettings & ConversionSettings;

/** A form's model with the controls of a form element. It keeps each bound to its path, and adds what only they know. */
export class BoundForm extends Form implements FieldOwner, MemberWatcher {
  private readonly fields: NamedFields;
  private readonly paths: ControlPaths;
  private readonly errors: ControlErrors;
  private readonly renames: RenameWait;
  private readonly replies: Replies = new Replies();
  private readonly unlisted: UnlistedChanges | undefined;
  private readonly controls: ControlWatch;
  private readonly listener: FormListener;
  private readonly republish: () => void = () => this.publisher.step();
  private isMatching: boolean = false;
  private isMatchDue: boolean = false;
  /** The control that was edited last, and whether the write under way is one more key in it. */
  private lastEdited: Element | undefined;
  private isTypingOn: boolean = false;
  /** Whether the write under way comes from a control. */
  private isTyping: boolean = false;
  private isEditedSinceSent: boolean = false;

  constructor(
    view: Bindable<unknown>,
    status: FormStatus,
    settings: BoundSettings,
    readonly element: HTMLFormElement,
  ) {
    super(view, status, settings);
    this.fields = new NamedFields(view, this, settings);
    this.paths = new ControlPaths(view);
    this.errors = new ControlErrors(this.paths);
    if (settings.onSubmit) this.errors.constraints = new Constraints();
    this.renames = new RenameWait(this.fields, this.records.spots.root, (end) =>
      this.publisher.step(() => (this.syncNames(), end())),
    );
    if (writesInPlace(view)) this.unlisted = new UnlistedChanges(view, this.records.spots.root);
    this.controls = new ControlWatch(element, (constrained) => this.onControlsChange(constrained));
    this.listener = new FormListener(this);
    memberWatchers.set(element, this);
    watchPresses(member(element, 'ownerDocument'));
  }

  protected override afterChanges(changes?: FedChange[]): void {
    if (!changes) return this.match();
    this.isEditedSinceSent ||= this.isTyping;
    if (this.isTyping || !this.records.sent) this.replies.forget();
    else this.replies.note(changes);
    const isReshaped = changes.some((change) => this.reshapes(change));
    if (isReshaped) this.renames.begin();
    this.syncNames();
    // Counting the controls is left out of a run of keys, as it costs as much as the form is large.
    if (isReshaped || (!this.isTypingOn && this.controls.hasNewCount())) this.match();
    this.isTyping = this.isTypingOn = false;
  }

  /** Whether a change may add paths, remove them or move rows. */
  private reshapes({ kind, path, value, previous }: FedChange): boolean {
    if (kind === 'add' || kind === 'delete' || !path.length) return true;
    return (isObject(value) || isObject(previous)) && !this.fields.named(path.join('.')).length;
  }

  /** Binds each control whose name is a path of the value, and no other. Call it in a step. */
  private match(): void {
    if (this.isMatching) return this.onReady();
    const { clean, sent } = this.records;
    const elements = elementsIn(this.element);
    this.isMatching = true;
    this.publisher.request();
    try {
      this.fields.match(this.paths.match(elements), currentValue(this.view), () => this.watchNames(clean, sent));
    } finally {
      this.isMatching = false;
    }
    this.controls.hasNewCount();
    this.renames.noteNames();
    if (this.unlisted) for (const field of membersIn(this.element)) if (!field.owner) this.onUpdate(field);
    this.errors.keepOnly(elements);
    this.lastEdited = undefined;
  }

  private watchNames(...baselines: (Baseline | undefined)[]): void {
    for (const name of this.fields.names()) for (const baseline of baselines) baseline?.watch(parsePath(name));
  }

  private onControlsChange(constrained?: Element[]): void {
    if (!constrained) return this.publisher.step(() => this.match());
    this.publisher.step(() => constrained.forEach((control) => this.checkConstraints(control)), true);
  }

  private checkConstraints(control: Element): void {
    const { constraints } = this.errors;
    if (!constraints) return;
    const check = (): void => {
      const isInForm = control.isConnected === member(this.element, 'isConnected');
      if (isInForm && constraints.check(control)) this.publisher.request();
    };
    const pending = pendingValidity(control);
    if (pending) void pending.then(check);
    else check();
  }

  // What the fields and the listener tell it.

  syncNames(): void {
    if (!this.isMatching) this.controls.flush();
  }

  mayBeRenamed(field: Field): boolean {
    if (!this.renames.concerns(field.element)) return false;
    if (!this.isMatching) this.catchUp();
    return this.renames.hold(field);
  }

  onEdit({ element }: Field): void {
    this.isTyping = true;
    this.isTypingOn = element === this.lastEdited;
    this.lastEdited = element;
  }

  onUpdate(field: FormMember): void {
    if (this.errors.noteProblem(field)) this.publisher.request();
    this.checkConstraints(field.element);
    if (this.unlisted && this.hasRecord && this.isBound(field.element)) {
      this.unlisted.look(this.paths.of(field.element), (change) => this.hearUnlisted(change));
    }
  }

  onTouch(element: Element): void {
    if (!this.isMatching) this.catchUp();
    const path = this.paths.of(element);
    if (path) return this.touchSpot(this.renames.spotOf(element) ?? this.records.spots.root.at(path.split('.')));
    this.errors.touch(element);
    this.publisher.request();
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

  hearMember(field: FormMember, news?: News): void {
    if (news === 'edit') return void (this.isTyping = this.covers(field));
    if (this.paths.update(field)) {
      this.publisher.request();
      // A control that has a name too is bound by one of the two.
      if (field.element.hasAttribute('name')) this.onReady();
    }
    if (news) return this.onTouch(field.element);
    this.onUpdate(field);
  }

  covers({ element }: FormMember): boolean {
    return this.paths.isBound(element);
  }

  isBound(control: Element): boolean {
    return !!this.fields.nameOf(control) || this.paths.isBound(control);
  }

  /** Hears an edit of a control that writes to no part of the value. */
  hearUnbound(control: Element): void {
    if (!this.serverErrors.isEmpty) this.publisher.step(() => this.serverErrors.dropGeneral());
    this.checkConstraints(control);
  }

  /** Shows all errors. The browser tells of each `invalid` control in turn, and once is enough. */
  revealAll(invalid?: Element): void {
    if (!invalid || !this.visibility.isRevealed(this.paths.of(invalid))) this.reveal([]);
  }

  // What it adds to the model.

  override async submit(
    submitter: HTMLElement | null = null,
    skipsRules?: boolean,
    closesDialog?: boolean,
  ): Promise<boolean> {
    if (!this.settings.onSubmit) return this.listener.submitNatively(null);
    const dialog = closesDialog ? member(this.element, 'closest')('dialog') : null;
    // A dialog that was closed meanwhile may be open again, for something else.
    let wasClosed = false;
    const onClose = (): void => void (wasClosed = true);
    dialog?.addEventListener('close', onClose);
    const isSaved = await this.submission.submit({ context: { submitter }, skipsRules });
    dialog?.removeEventListener('close', onClose);
    if (isSaved && !wasClosed && !this.isEditedSinceSent) dialog?.close(submitter?.getAttribute('value') ?? undefined);
    return isSaved;
  }

  /** Gives a promise if some custom element has yet to render what it holds, and so does not know its validity. */
  override readInput(): Promise<unknown> | undefined {
    release();
    this.publisher.step(() => {
      this.errors.constraints ??= new Constraints();
      this.catchUp();
      this.match();
      commitAll(membersIn(this.element));
      this.catchUp();
      checkChoices(this.element, membersIn(this.element));
    });
    const busy = elementsIn(this.element).flatMap((element) => (element.isConnected && pendingValidity(element)) || []);
    const checkAll = (): void => this.publisher.step(() => this.errors.constraints!.checkAll(elementsIn(this.element)));
    return busy.length ? Promise.all(busy).then(checkAll) : void checkAll();
  }

  override isInputWrong(skipsRules?: boolean): boolean {
    return this.errors.unread.length > 0 || (!skipsRules && !!this.errors.constraints!.failures.size);
  }

  protected override addControlErrors(errors: Map<string, string>): string[] {
    return this.errors.addTo(errors, this.hasRecord);
  }

  protected override show(errors: Map<string, string>): void {
    if (waitForRelease(this.republish)) return;
    this.errors.mark(this.visibility);
    super.show(errors);
  }

  /** A control whose name is no path is touched by that name, which is not published. */
  protected override isListed(path: string): boolean {
    return this.isPath(path) || !this.paths.at(path).length;
  }

  protected override isDirty(): boolean {
    return this.errors.unread.some((field) => !field.hasGoneChoice) || super.isDirty();
  }

  override isPath(path: string): boolean {
    return this.fields.named(path).length > 0 || super.isPath(path);
  }

  override isEditable(path: string): boolean {
    return pathsUpFrom(path).some((above) => this.paths.at(above).some((control) => this.isBound(control)));
  }

  override newBaseline(): Baseline {
    const baseline = super.newBaseline();
    this.watchNames(baseline);
    this.isEditedSinceSent = false;
    return baseline;
  }

  override takeAsClean(sent: Baseline): void {
    this.replies.addTo(sent);
    this.errors.forgetTouches();
    super.takeAsClean(sent);
  }

  override afterRefusal(): void {
    this.syncNames();
    const { errors, paths } = this;
    // A button that skips the rules has revealed nothing, and text that cannot be read may have stopped it.
    this.publisher.step(() =>
      this.revealMessages(errors.unread.map(({ element }) => paths.of(element)).filter(Boolean)),
    );
    errors.focusFirst(elementsIn(this.element), this.visibility);
  }

  protected override dropInput(): void {
    for (const field of membersIn(this.element)) field.discard();
    this.errors.forgetTouches();
    this.errors.constraints?.checkAll(elementsIn(this.element));
    super.dropInput();
  }

  override stop(): void {
    memberWatchers.delete(this.element);
    for (const part of [this.listener, this.renames, this.controls]) part.stop();
    this.replies.forget();
    super.stop();
    this.errors.unmark();
    this.fields.stop();
  }
}
