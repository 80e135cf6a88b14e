// Turns a control's events into the two things that a field does with it: read it, and commit it.

import { afterEvent, member } from '../nodes';
import { hasFocus, inputTypeOf, isChoice, isCustom, isDateType, isTickable, type Kind } from './kinds';
import { focusedText } from './selection';

export interface EventSettings {
  updateOn?: 'input' | 'change' | 'blur' | undefined;
  /** The events by which a custom element announces a change. */
  event?: string | readonly string[] | undefined;
}

/** What FieldEvents needs of a Field. */
export interface Listening {
  readonly element: Element;
  readonly kind: Kind | undefined;
  /** Whether the field is writing to the store or to the control. */
  readonly isBusy: boolean;
  read(isEdit?: boolean): void;
  commit(isEdit?: boolean): void;
  onFocus(): void;
  onInput(event: Event): void;
  onTouch(): void;
  showGroup(): void;
}

const COMMON = ['beforeinput', 'focus', 'blur', 'keydown', 'keyup', 'click', 'compositionstart', 'compositionend'];
const NATIVE: Meanings = new Map([...COMMON, 'input', 'change'].map((type) => [type, type]));

/** What each type of event counts as. */
type Meanings = ReadonlyMap<string, string>;

function meaningsFor(element: Element, { event, updateOn }: EventSettings): Meanings {
  if (!event && !isCustom(element)) return NATIVE;
  const meanings = new Map(COMMON.map((type) => [type, type]));
  const add = (meaning: string, types: string[]): void => types.forEach((type) => meanings.set(type, meaning));
  // The focus may be on a child, as it is in a radio group.
  add('focus', ['focusin']);
  add('blur', ['focusout']);
  if (event) {
    add(updateOn === 'change' ? 'change' : 'input', [event].flat());
  } else {
    // Kits name their own events after the prefix of their tags, or after the property that changed.
    const prefix = element.localName.split('-')[0];
    add('input', ['input', `${prefix}-input`, `${prefix}Input`, 'value-changed', 'checked-changed']);
    add('change', ['change', `${prefix}-change`, `${prefix}Change`]);
  }
  return meanings;
}

export class FieldEvents implements EventListenerObject {
  isComposing: boolean = false;
  /** What the input in a custom element said before the keys that have not changed the element's value yet. */
  typedOver: string | undefined;
  private isKeyDown: boolean = false;
  private isAwaitingMask: boolean = false;
  private readonly meanings: Meanings;

  constructor(
    private readonly field: Listening,
    private readonly settings: EventSettings,
  ) {
    this.meanings = meaningsFor(field.element, settings);
    for (const type of this.meanings.keys()) field.element.addEventListener(type, this);
  }

  /** Whether a custom element shows typed text that it takes only at Enter or `blur`, as a date picker does. */
  get hasUntakenText(): boolean {
    return this.typedOver !== undefined && this.typedOver !== (focusedText(this.field.element) ?? this.typedOver);
  }

  handleEvent(event: Event): void {
    const { field } = this;
    const { updateOn = 'input' } = this.settings;
    // The field's own write may move its row, which blurs it, and an element may announce what it is shown.
    if (field.isBusy) return;
    switch (this.meanings.get(event.type)) {
      case 'beforeinput':
        if (isCustom(field.element)) this.typedOver ??= focusedText(field.element);
        return field.onInput(event);
      case 'input':
        field.onInput(event);
        if (updateOn !== 'input') return;
        this.awaitMask(event);
        return field.read(true);
      case 'change':
        this.typedOver = undefined;
        field.onInput(event);
        if (updateOn === 'blur' && hasFocus(field.element)) return;
        if (this.isKeyDown) return field.read(true);
        field.commit(true);
        // Safari gives a checkbox no focus, so there is no blur to wait for.
        return isChoice(field.kind) ? field.onTouch() : undefined;
      case 'focus':
        return field.onFocus();
      case 'blur':
        if (field.element.contains((event as FocusEvent).relatedTarget as Node | null)) return;
        this.isComposing = this.isKeyDown = false;
        this.typedOver = undefined;
        field.commit();
        return field.onTouch();
      case 'keydown':
        if ((event as KeyboardEvent).key === 'Enter') this.typedOver = undefined;
        return void (this.isKeyDown = this.changesAtEachKey(event as KeyboardEvent));
      case 'keyup':
        this.isKeyDown = false;
        // Some masks cancel the key, and write the text themselves.
        if (updateOn === 'input' && field.kind === 'text' && !isDateType(inputTypeOf(field.element))) field.read();
        return;
      case 'click':
        // After a cancelled click the browser puts the old tick back, over whatever was shown meanwhile.
        if (isTickable(field.kind)) afterEvent(event, () => event.defaultPrevented && field.showGroup());
        return;
      case 'compositionstart':
        return void (this.isComposing = true);
      case 'compositionend':
        this.isComposing = false;
        if (updateOn === 'input') field.read(true);
    }
  }

  /** A date input says `change` at each digit of the year, and a custom element may at each key. That is no commit. */
  private changesAtEachKey({ key }: KeyboardEvent): boolean {
    const { element, kind } = this.field;
    return isDateType(inputTypeOf(element)) || (isCustom(element) && !isChoice(kind) && key !== 'Enter');
  }

  /** A mask whose listener comes later rewrites the text with no event, so the control is read once more after it. */
  private awaitMask(event: Event): void {
    const { field } = this;
    if (isChoice(field.kind) || this.isAwaitingMask) return;
    const root = field.element.getRootNode();
    const readAgain = (): void => field.read();
    this.isAwaitingMask = true;
    member(root, 'addEventListener')(event.type, readAgain);
    // The event may be stopped before it reaches the root.
    afterEvent(event, () => {
      this.isAwaitingMask = false;
      member(root, 'removeEventListener')(event.type, readAgain);
      readAgain();
    });
  }

  stop(): void {
    for (const type of this.meanings.keys()) this.field.element.removeEventListener(type, this);
  }
}
