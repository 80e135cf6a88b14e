import type { Bindable, Binding } from '../../index';
import { isObject } from '../../path/access';
import { isDeepEqual } from '../../data/equal';
import { currentValue, isRowLeaving, NO_VALUE, weakRef, wouldLoad, type Handle } from '../../store/adapter';
import { detacher } from '../nodes';
import { namesakesOf } from './choice-controls';
import { messageOf } from './codec';
import { isSameList, type Control } from './control';
import { controlFor } from './controls';
import { Conversion, type ControlOptions } from './conversion';
import {
  awaitLoad,
  claimFirstBinding,
  isLoading,
  isRevisited,
  isVacant,
  noteEarlyValue,
  readRestored,
} from './early-input';
import { FieldEvents, type EventSettings, type Listening } from './field-events';
import type { FieldOwner } from './field-owner';
import { FormLink, membersOf, type FormMember } from './form-events';
import { hasFocus, isChoice, isCustom, kindOf, type Kind } from './kinds';
import { marksOf } from './marks';
import { RecordWatch } from './record';
import { keepSelection } from './selection';
import { noteChoices } from './shown-choices';
import { refreshStandIn } from './stand-ins';
import { Upkeep, type Kept } from './upkeep';
import { tryWrite, writeLast, type Refusal } from './write';

export type { FieldOwner };

const UNTAKEN = 'Press Enter to confirm this field.';

export interface FieldSettings extends ControlOptions, EventSettings {
  /** Hears that the element has rendered, and has turned out to be no control. */
  onRefusal?: ((field: Field) => void) | undefined;
}

/**
 * Keeps one control and one path in step. The control holds the Field through its listeners; the store holds it only
 * as long as the control lives.
 */
export class Field implements FormMember, Listening, Kept {
  binding!: Handle;
  /** What `bindField` returned. A program that ends this itself wants no more writes. */
  handle: Binding | undefined;
  kind: Kind | undefined;
  /** There is none while a custom element does not say what it is. */
  control: Control | undefined;
  /** Why the store does not have what the control shows, or ''. */
  problem: string = '';
  isClosed: boolean = false;
  readonly conversion: Conversion;
  private readonly events: FieldEvents;
  private readonly upkeep: Upkeep;
  private readonly record: RecordWatch;
  private readonly form: FormLink;
  /** The control's state when it was last read or shown. An event that finds it the same is no edit. */
  private synced: unknown[] | undefined;
  /** The control's state after the last input that `updateOn` holds back, until that is read or replaced. */
  private held: unknown[] | undefined;
  /** The choices in the value that `problem` is about, as their options have gone. */
  private goneChoices: unknown[] | undefined;
  /** The stored value that the control's content was shown for, or typed over. */
  private basis: unknown = NO_VALUE;
  /** Whether the control may still hold input from before it was bound. */
  private isUnseen: boolean;
  private isWriting: boolean = false;
  private isShowing: boolean = false;
  /** Whether `problem` is about a choice that the store refused, and that has been taken back. */
  private wasRefused: boolean = false;

  /** The field does nothing until `start`. */
  constructor(
    public view: Bindable<unknown>,
    readonly element: Element,
    private readonly settings: FieldSettings,
    readonly owner?: FieldOwner,
  ) {
    this.conversion = new Conversion(settings);
    this.isUnseen = claimFirstBinding(element);
    this.upkeep = new Upkeep(this);
    this.events = new FieldEvents(this, settings);
    this.record = new RecordWatch(view, () => this.discard());
    this.form = new FormLink(this);
    this.fit();
  }

  /** Starts fields that may share a path. Those with early input go first, as a radio button clears the others. */
  static startAll(fields: Field[]): void {
    const early = new Set(fields.filter((field) => field.isUnseen && field.control?.isAltered()));
    const errors: unknown[] = [];
    for (const field of new Set([...early, ...fields])) {
      try {
        field.start();
      } catch (error) {
        field.stop();
        errors.push(error);
      }
    }
    if (errors.length) throw errors[0];
  }

  private start(): void {
    this.follow(true);
    awaitLoad(this.element, weakRef(this));
    if (!this.owner) this.form.tell();
  }

  private follow(immediate: boolean): void {
    this.binding = this.view.bind('', () => this.receive(false), { owner: this.element, immediate }) as Handle;
    this.binding.onClose(detacher(weakRef(this)));
  }

  /** Moves the field to another path, or gives it other options. Typed text stays if the value there is the same. */
  retarget(view: Bindable<unknown> | undefined, options: ControlOptions): void {
    const { binding, conversion } = this;
    const showsTheSame = isDeepEqual({ ...conversion.options, empty: 0 }, { ...options, empty: 0 });
    conversion.options = options;
    if (view) {
      this.view = view;
      this.follow(false);
      binding.unsubscribe();
    }
    if (!showsTheSame) this.showStored();
    else if (view) this.catchUp();
  }

  fit(): void {
    const kind = kindOf(this.element, this.settings.property);
    if (kind === this.kind) return;
    // What was typed into a custom element is still there when it turns out to be a text field.
    const isTyped = !!this.problem && kind === 'text';
    this.kind = kind;
    this.control = controlFor(this.element, kind, this.conversion);
    this.synced = this.control?.state();
    this.upkeep.watch();
    if (!this.binding || isTyped) return;
    this.basis = NO_VALUE;
    this.receive(false);
  }

  get isBusy(): boolean {
    return this.isWriting || this.isShowing;
  }

  private get isEdited(): boolean {
    return !!this.control && !(this.synced && isSameList(this.control.state(), this.synced));
  }

  /** Writes the control's value to the store, if anything has changed the control. */
  read(isEdit: boolean = false): void {
    this.owner?.syncNames();
    if (this.isEdited && isLoading(this.element) && isRevisited(this.element)) readRestored(this.element.ownerDocument);
    if (this.isClosed || this.isBusy || !this.control || !this.isEdited) return;
    if (this.record.hasTurned() || this.isRestoredFromElsewhere()) return this.discard();
    this.synced = this.control.state();
    this.held = this.events.typedOver = undefined;
    this.upkeep.afterEdit();
    const stored = currentValue(this.view);
    let value: unknown;
    try {
      // No control can untick a member whose option has gone, so choosing again takes it out.
      const gone = isEdit && Array.isArray(stored) && this.goneChoices;
      const base = gone ? stored.filter((member) => !gone.includes(member)) : stored;
      value = this.control.read(base === NO_VALUE ? undefined : base, isEdit);
    } catch (error) {
      return this.setProblem(messageOf(error));
    }
    if (Object.is(value, stored)) this.setProblem('');
    else this.write(value);
  }

  private write(value: unknown): void {
    let refusal: Refusal | undefined;
    if (this.owner) this.owner.onEdit(this);
    else this.form.tell('edit');
    this.isWriting = true;
    try {
      refusal = tryWrite(this.view, value, () => this.setProblem(''));
    } finally {
      this.isWriting = false;
    }
    if (!refusal) return;
    if (refusal.cause === 'nowhere') return this.setProblem('');
    if (isChoice(this.kind)) this.showGroup();
    this.setProblem(messageOf(refusal.error));
    this.wasRefused = isChoice(this.kind);
    if (refusal.cause === 'program') throw refusal.error;
  }

  /** Writes what `updateOn` holds back, unless the view has come to show another record or value meanwhile. */
  private writeHeld(): void {
    const { view, basis } = this;
    const isDue = (): boolean => !this.record.hasTurned() && isDeepEqual(currentValue(view), basis);
    let value: unknown;
    try {
      value = this.control!.read(basis, true);
    } catch {
      return;
    }
    if (!Object.is(value, basis)) writeLast(view, value, isDue);
  }

  /** Reads the control, and then shows the stored value, which an observer or a codec may have tidied. */
  commit(isEdit: boolean = false): void {
    this.read(isEdit);
    if ((this.wasRefused && !isEdit) || this.problem === UNTAKEN) this.setProblem('');
    // A submit by a shortcut would send the value from before that text.
    if (!this.problem && this.events.hasUntakenText) this.setProblem(UNTAKEN);
    // Text that does not parse stays, with its mark, for the person to mend.
    if (this.problem || this.events.isComposing || this.isBusy || this.owner?.mayBeRenamed(this)) return;
    this.showGroup();
  }

  /** Shows the stored value. Choosing a radio button clears the others with no event, so they get it too. */
  showGroup(): void {
    this.showStored();
    if (this.kind !== 'radio' && this.kind !== 'toggle') return;
    for (const other of namesakesOf(this.element)) for (const field of membersOf(other)) field.showStored();
  }

  /** Takes the value that it may have passed over while its name was in doubt. */
  catchUp(): void {
    this.receive(true);
  }

  private receive(isRepeat: boolean): void {
    const { control } = this;
    this.form.update();
    let value = currentValue(this.view);
    if (!control || value === NO_VALUE || this.isClosed) return;
    if (this.record.hasTurned()) return this.discard();
    if (this.isUnseen && this.takeEarlyInput(value)) return;
    if (isChoice(this.kind) || this.basis === NO_VALUE) return this.show(value);
    // While someone types, even an observer's correction waits: a clamp to 10 must not undo the 1 of 15.
    if (this.isWriting) return void (this.basis = value);

    const isTyped = !!this.problem || hasFocus(this.element) || this.isEdited;
    // The same object comes again only when it was changed in place.
    const isEqual = isDeepEqual(value, this.basis) && (isRepeat || value !== this.basis || !isObject(value));
    if (isTyped && isEqual) return void (this.basis = value);
    if (isTyped && this.owner?.mayBeRenamed(this)) return;
    this.basis = value = currentValue(this.view);
    // Whatever the composition ends with is then read as an edit.
    if (this.events.isComposing) this.synced = undefined;
    else if (this.alreadySays(value)) this.setProblem('');
    // A poll must not take the minus that someone has begun a number with.
    else if (!(this.problem && hasFocus(this.element) && wouldLoad(this.view))) this.show(value);
  }

  /** Whether the text that someone has typed parses to `value`, as 1.0 does to 1. */
  private alreadySays(value: unknown): boolean {
    try {
      return !(isObject(value) && !hasFocus(this.element)) && Object.is(this.control!.read(value, false), value);
    } catch {
      return false;
    }
  }

  private takeEarlyInput(stored: unknown): boolean {
    this.isUnseen = false;
    this.conversion.learn(stored);
    if (!this.control!.isAltered()) return false;
    if (isRevisited(this.element) ? this.record.isOneOfMany : !isVacant(stored)) return false;
    this.synced = undefined;
    this.read(true);
    noteEarlyValue((this.basis = currentValue(this.view)));
    return !!this.problem || this.basis !== stored;
  }

  /** After Back, the browser restores the text of whichever record was shown last. That may not be this one. */
  private isRestoredFromElsewhere(): boolean {
    const { element } = this;
    return this.record.isOneOfMany && isLoading(element) && isRevisited(element) && !hasFocus(element);
  }

  afterLoad(): void {
    if (!hasFocus(this.element) || isRevisited(this.element)) this.read();
  }

  /** Drops whatever was typed, without writing it. */
  discard(): void {
    this.record.hasTurned();
    this.events.isComposing = false;
    this.showStored();
    marksOf(this.element).apply(true);
  }

  /** Shows the stored value in a control that has lost it. Input that is held back, or does not parse, stays. */
  showAgain(): void {
    if (this.held && isSameList(this.held, this.control?.state() ?? [])) return;
    if (!this.problem || (isChoice(this.kind) && !this.wasRefused)) this.showStored();
  }

  showStored(): void {
    const stored = currentValue(this.view);
    if (stored !== NO_VALUE && !this.isClosed) this.show(stored);
  }

  private show(value: unknown): void {
    const { control, element } = this;
    if (!control) return;
    this.basis = value;
    this.held = undefined;
    this.isUnseen = false;
    this.isShowing = true;
    try {
      keepSelection(element, !!this.problem, () => control.show(value));
      // A widget that is refreshed with its own edit would lose its place.
      if (this.isEdited) refreshStandIn(element);
    } catch (error) {
      // A custom element that has rendered nothing may throw. It is shown the value again later.
      if (!isCustom(element) || (element.shadowRoot ?? element).hasChildNodes() || control.hasTaken?.()) throw error;
    } finally {
      this.isShowing = false;
    }
    if (this.isEdited) this.events.typedOver = undefined;
    this.synced = control.state();
    this.upkeep.afterShow();
    this.setProblem('');
    noteChoices(this, value);
  }

  /** Whether `problem` is about a choice whose option has gone, and so about nothing that anyone has entered. */
  get hasGoneChoice(): boolean {
    return !!this.goneChoices;
  }

  setGoneChoices(choices: unknown[]): void {
    if (choices.length) this.setProblem('A choice is no longer available. Choose again.', choices);
    else if (this.goneChoices) this.setProblem('');
  }

  private setProblem(problem: string, goneChoices?: unknown[]): void {
    const isNew = problem !== this.problem;
    this.problem = problem;
    this.goneChoices = goneChoices;
    this.wasRefused = false;
    if (this.owner) return this.owner.onUpdate(this);
    if (isNew) marksOf(this.element).setByField(problem);
    this.form.tell();
  }

  onFocus(): void {
    this.form.update();
    this.upkeep.hurry();
    // An element that renders in its own time has surely done so by now.
    if (isCustom(this.element) && !this.isEdited) this.fit();
  }

  onInput(event: Event): void {
    // A form watches its own record, and gives a field whose row has moved another path.
    if (!this.owner) this.record.includePath();
    this.upkeep.afterEdit();
    this.control?.noteEdit?.(event);
    if (this.settings.updateOn && this.settings.updateOn !== 'input') this.held = this.control?.state();
  }

  onTouch(): void {
    if (!this.control) return;
    if (this.owner) this.owner.onTouch(this.element);
    else this.form.tell('touch');
  }

  onReady(): void {
    marksOf(this.element).apply();
    this.owner?.onReady();
    if (!this.control) this.settings.onRefusal?.(this);
  }

  detach(): void {
    // After a rename it is the old binding that has ended.
    if (!this.binding.closed || this.isClosed) return;
    try {
      // Its row has left, so the `blur` that would have written the input never comes.
      if (isRowLeaving && this.held && this.isEdited && !this.handle?.closed) this.writeHeld();
    } finally {
      this.stop();
    }
  }

  stop(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.binding?.unsubscribe();
    this.events.stop();
    this.upkeep.stop();
    this.record.stop();
    // A form that unbinds its own field needs no telling.
    if (this.owner) this.problem = '';
    else this.setProblem('');
    this.form.stop();
  }
}
