import assert from 'node:assert/strict';

/** Returns 1 if a chain of `length` computeds can be bound, and 0 if the stack overflows. */
export function chainFits({ graph: { source, derive, read, write, bind } }, { length, isReadAsMade }) {
  const start = source(0);
  const target = { text: '' };
  let end = start;
  try {
    for (let i = 0; i < length; i++) {
      const previous = end;
      end = derive(() => read(previous) + 1);
      if (isReadAsMade) read(end);
    }
    read(end);
    bind(end, target);
    write(start, 1);
  } catch (error) {
    if (error instanceof RangeError) return 0;
    throw error;
  }
  assert.equal(target.text, length + 1);
  return 1;
}
