/** How one kind of control holds a value. When to read and when to show is up to Field. */
export interface Control {
  /** What the control shows, for telling whether anything has changed it. The parts are compared by identity. */
  state(): unknown[];
  /**
   * The value that the store should have, given the one that it has. Throws if there is none. `isEdit` is false when no
   * event has announced a change, so that the control may have changed by itself.
   */
  read(stored: unknown, isEdit: boolean): unknown;
  show(value: unknown): void;
  /** Whether the control differs from its markup's default. */
  isAltered(): boolean;
  /** Only for what is chosen from: gives a test of whether the control shows a value, or a member of a list, as chosen. */
  showing?(): (choice: unknown) => boolean;
  /** Whether a custom element has taken what it was last shown. */
  hasTaken?(): boolean;
  /** Whether a custom element may take a value at first, and drop it when it renders. */
  readonly isFickle?: boolean;
  /** Hears of each edit, whether or not it is read. */
  noteEdit?(event: Event): void;
}

export const isNothing = (value: unknown): value is null | undefined => value === null || value === undefined;

export const isSameList = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((part, index) => Object.is(part, b[index]));
