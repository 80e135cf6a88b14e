// Two edits that each pass the schema can merge into a value that does not, as `from: 8` and `to: 3` do.

import { PLAIN_OBJECT, type Part } from './merge/part';
import type { Steps } from './serial';
import { withField } from './with-field';

/** The value of `valid`, with each field of `wanted` that it can take and still pass. An array is taken whole or not. */
export function* takeWhatPasses(valid: Part, wanted: Part, passes: (value: unknown) => Steps<boolean>): Steps<unknown> {
  let value = valid.value;
  function* visit(held: Part | undefined, next: Part | undefined, path: string[]): Steps {
    if (held && next && held.hasSameContent(next)) return;
    const attempt = withField(value, path, next);
    if (yield* passes(attempt)) return void (value = attempt);
    if (!canMix(held) || !canMix(next) || held.key !== next.key) return;
    for (const name of new Set([...held.names, ...next.names])) {
      yield* visit(held.field(name), next.field(name), [...path, name]);
    }
  }
  yield* visit(valid, wanted, []);
  return value;
}

function canMix(part: Part | undefined): part is Part {
  return part?.kind === PLAIN_OBJECT && !part.isInstance && !part.isCyclic;
}
