import type { Spot } from '../../form/spots';
import type { Field } from '../field/field';
import type { NamedFields } from './named-fields';

const HAS_INDEX = /(^|\.)\d+(\.|$)/;

/**
 * Covers the time between a write that moves rows and the renaming of their controls.
 *
 * Someone is typing in `rows.1.n` when the first row is removed. That path now holds another row's value, and the control
 * becomes `rows.0.n` only when the list has caught up. Showing the other value meanwhile would destroy the text and the
 * caret, so such a field waits until it is renamed, or else until the next task.
 */
export class RenameWait {
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly waiting: Set<Field> = new Set();
  /** What each control in a row showed when it got its name, or when the last wait ended. */
  private readonly shown: WeakMap<Element, [name: string, spot: Spot]> = new WeakMap();

  /** `onEnd` gets the function that ends the wait, to call once it has applied all renames. */
  constructor(
    private readonly fields: NamedFields,
    private readonly root: Spot,
    private readonly onEnd: (end: () => void) => void,
  ) {}

  get isOn(): boolean {
    return this.timer !== undefined;
  }

  concerns(element: Element): boolean {
    return HAS_INDEX.test(this.fields.nameOf(element) ?? '');
  }

  begin(): void {
    this.timer ??= setTimeout(() => this.onEnd(() => this.end()));
  }

  /** Says whether the field has to wait. */
  hold(field: Field): boolean {
    if (this.isOn) this.waiting.add(field);
    return this.isOn;
  }

  /** Hears that the fields have been matched with their names. */
  noteNames(): void {
    for (const name of this.fields.names()) {
      for (const { element } of HAS_INDEX.test(name) ? this.fields.named(name) : []) {
        if (!this.isOn || this.shown.get(element)?.[0] !== name)
          this.shown.set(element, [name, this.root.at(name.split('.'))]);
      }
    }
  }

  /** The spot that a control still shows, while its name is in doubt. */
  spotOf(element: Element): Spot | undefined {
    return this.isOn && this.concerns(element) ? this.shown.get(element)?.[1] : undefined;
  }

  private end(): void {
    const fields = [...this.waiting];
    this.stop();
    this.noteNames();
    for (const field of fields) field.catchUp();
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.waiting.clear();
  }
}
