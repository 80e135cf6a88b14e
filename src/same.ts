/** `Object.is`, in a form that the engine can inline. */
export function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== 'number') return a === b;
  return a === b ? a !== 0 || Object.is(a, b) : a !== a && b !== b;
}
