import type { Field } from '../field/field';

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

  /** `onEnd` gets the function that ends the wait, to call once it has applied all renames. */
  constructor(private readonly onEnd: (end: () => void) => void) {}

  get isOn(): boolean {
    return this.timer !== undefined;
  }

  static concerns(name: string | undefined): boolean {
    return HAS_INDEX.test(name ?? '');
  }

  begin(): void {
    this.timer ??= setTimeout(() => this.onEnd(() => this.end()));
  }

  /** Says whether the field has to wait. */
  hold(field: Field): boolean {
    if (this.isOn) this.waiting.add(field);
    return this.isOn;
  }

  private end(): void {
    const fields = [...this.waiting];
    this.stop();
    for (const field of fields) field.catchUp();
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.waiting.clear();
  }
}
