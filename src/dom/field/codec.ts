import { BindableError } from '../../errors';

/** Turns a field's text into a value, and back. */
export interface Codec<T> {
  /** Throws on bad text, with a message for the person who typed it. Returns `null` for text that means "nothing". */
  parse(text: string): T | null;
  /** A field never calls this with `null` or `undefined`: it shows those as no text. */
  format(value: NonNullable<T>): string;
}

export function rejectText(reason: string): never {
  throw new BindableError('INVALID_TEXT', reason);
}

/** What to tell the person whose input a codec or a store has refused. */
export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)) || 'This is not valid.';
}

/** Whether two values of a field are the same to the person who looks at it. */
export function isSameValue(a: unknown, b: unknown): boolean {
  return a instanceof Date && b instanceof Date ? Object.is(+a, +b) : Object.is(a, b);
}
