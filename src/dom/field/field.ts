import type { Bindable } from '../../index';
import { currentValue, NO_VALUE, weakRef, type Handle } from '../../store/adapter';
import { detacher, watchTree } from '../nodes';
import { controlFor, isChoice, isDateInput, type Control } from './controls';
import type { ControlOptions } from './conversion';
import { formEventHost, hearFormEvents, membersOf, problemWatchers, type FormMember } from './form-events';

export interface FieldSettings extends ControlOptions {
  updateOn?: 'input' | 'change' | 'blur' | undefined;
  /** Given by bindForm: hears when the reason why the text does not parse changes. */
  onProblem?: (() => void) | undefined;
}

const EVENTS = ['input', 'change', 'focus', 'blur', 'compositionstart', 'compositionend'];
const DATE_EVENTS = [...EVENTS, 'keydown', 'keyup'];
const UNKNOWN: unique symbol = Symbol();

/**
 * Keeps one control and one path in step. The control holds the Field through its listeners; the store holds it only
 * as long as the control lives.
 */
export class Field implements FormMember, EventListenerObject {
  readonly binding: Handle;
  /** Why the text does not parse, or ''. */
  problem: string = '';
  private schemaProblem: string = '';
  private shownProblem: string = '';
  private readonly control: Control;
  /** The control's state when it was last read or shown. An event that finds it the same is no edit. */
  private synced: unknown = UNKNOWN;
  private isWriting: boolean = false;
  private isComposing: boolean = false;
  private isKeyDown: boolean = false;
  private host: Node | undefined;
  private options: MutationObserver | undefined;

  constructor(
    private readonly view: Bindable<unknown>,
    readonly element: Element,
    private readonly settings: FieldSettings,
  ) {
    this.control = controlFor(element, settings);
    this.synced = this.control.state();
    this.binding = view.bind('', (value: unknown) => this.receive(value), { owner: element }) as Handle;
    for (const type of isDateInput(element) ? DATE_EVENTS : EVENTS) element.addEventListener(type, this);
    membersOf(element).add(this);
    if (element.localName === 'select') this.options = watchTree(element, ['value'], () => this.showStored());
    this.findForm();
    // A control is often bound first and put into its form straight after.
    queueMicrotask(() => this.findForm());
    this.binding.onClose(detacher(weakRef(this)));
  }

  get isInBoundForm(): boolean {
    return !!this.settings.onProblem;
  }

  handleEvent(event: Event): void {
    const { updateOn = 'input' } = this.settings;
    switch (event.type) {
      case 'input':
        if (updateOn === 'input') this.read();
        break;
      case 'change':
        if (updateOn === 'blur' && this.element.matches(':focus')) break;
        // A date field says `change` at each digit of the year.
        if (this.isKeyDown) this.read();
        else this.commit();
        break;
      case 'blur':
        this.isComposing = this.isKeyDown = false;
        this.commit();
        break;
      case 'keydown':
      case 'keyup':
        this.isKeyDown = event.type === 'keydown';
        break;
      case 'compositionstart':
        this.isComposing = true;
        break;
      case 'compositionend':
        this.isComposing = false;
        if (updateOn === 'input') this.read();
        break;
      default:
        this.findForm();
    }
  }

  /** Writes the control's value to the store, if anything has changed the control. */
  read(): void {
    const state = this.control.state();
    if (this.binding.closed || Object.is(state, this.synced)) return;
    this.synced = state;
    const stored = this.stored();
    let value: unknown;
    try {
      value = this.control.read(stored === NO_VALUE ? undefined : stored);
    } catch (error) {
      return this.setProblem((error instanceof Error ? error.message : String(error)) || 'This is not valid.');
    }
    this.isWriting = true;
    try {
      if (!Object.is(value, stored)) this.view.update(value);
    } finally {
      this.isWriting = false;
      this.setProblem('');
    }
  }

  commit(): void {
    this.read();
    // Text that does not parse stays, with its mark, for the person to mend.
    if (!this.problem && !this.isComposing) this.showStored();
    this.showRadioGroup();
  }

  /** Choosing a radio button clears the others without an event, and the store may have refused the choice. */
  private showRadioGroup(): void {
    const { type, name } = this.element as HTMLInputElement;
    if (type !== 'radio' || this.problem) return;
    for (const other of (this.element.getRootNode() as ParentNode).querySelectorAll<HTMLInputElement>('[type=radio]')) {
      if (other.name === name) for (const field of membersOf(other)) field.showStored();
    }
  }

  private receive(value: unknown): void {
    this.findForm();
    // While someone types, even an observer's correction waits: a clamp to 10 must not undo the 1 of 15.
    if (this.isWriting && !isChoice(this.element)) return;
    // Whatever the composition ends with is then read as an edit.
    if (this.isComposing) this.synced = UNKNOWN;
    else if (!this.alreadySays(value)) this.show(value);
  }

  /** Whether the text that someone has typed parses to `value`, as 1.0 does to 1. */
  private alreadySays(value: unknown): boolean {
    if (!this.binding || isChoice(this.element)) return false;
    try {
      return Object.is(this.control.read(value), value);
    } catch {
      return false;
    }
  }

  showStored(): void {
    const stored = this.stored();
    if (stored !== NO_VALUE && !this.binding.closed) this.show(stored);
  }

  private show(value: unknown): void {
    this.control.show(value);
    this.synced = this.control.state();
    this.setProblem('');
  }

  private stored(): unknown {
    return currentValue(this.view);
  }

  private setProblem(problem: string): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.showValidity();
    (this.settings.onProblem ?? problemWatchers.get(formEventHost(this.element)))?.();
  }

  setSchemaProblem(problem: string): void {
    this.schemaProblem = problem;
    this.showValidity();
  }

  private showValidity(): void {
    const problem = this.problem || this.schemaProblem;
    if (problem === this.shownProblem) return;
    this.shownProblem = problem;
    (this.element as Partial<HTMLInputElement>).setCustomValidity?.(problem);
    if (problem) this.element.setAttribute('aria-invalid', 'true');
    else this.element.removeAttribute('aria-invalid');
  }

  private findForm(): void {
    const host = this.binding && !this.binding.closed ? formEventHost(this.element) : undefined;
    if (host === this.host) return;
    if (this.host) hearFormEvents(this.host, -1);
    if ((this.host = host)) hearFormEvents(host, 1);
  }

  detach(): void {
    for (const type of DATE_EVENTS) this.element.removeEventListener(type, this);
    membersOf(this.element).delete(this);
    this.options?.disconnect();
    this.findForm();
    // A form that unbinds its own field needs no telling.
    if (this.isInBoundForm) this.problem = '';
    else this.setProblem('');
    this.setSchemaProblem('');
  }
}
