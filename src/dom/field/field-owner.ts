import type { Field } from './field';

/** The form that has bound a field by its name. */
export interface FieldOwner {
  /** Applies the renames that the form has not heard of yet. */
  syncNames(): void;
  /** Whether the field's row may have just moved, so that its name is about to change. The form calls `catchUp` later. */
  mayBeRenamed(field: Field): boolean;
  onEdit(field: Field): void;
  /** Hears that the control's content or the field's problem may have changed. */
  onUpdate(field: Field): void;
  onTouch(element: Element): void;
  /** Hears that a custom element has rendered. */
  onReady(): void;
}
