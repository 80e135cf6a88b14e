// Joins the text that a closing page left (see storage/shelf.ts) into the text under the key. It works on the data as
// it was stored, before any migration, as the reader may be a later version of the program than the page was.

import type { KeyRule } from '../../data/keys';
import { build } from '../merge/build';
import { join } from '../merge/join';
import type { State } from '../merge/marks';
import { Objects } from '../merge/objects';
import { Camera } from '../merge/snapshot';
import { randomId } from '../merge/stamps';
import type { Serializer } from '../options';
import { isEnvelope, open, originOf, parseJson, seal, type Envelope } from './envelope';

/**
 * The text that has the changes of both, or `text` if the leftover has none to add. Throws if the leftover cannot be
 * read. `wasWritten` says that the page also wrote to the key, so a text that it began from can only have been put back.
 */
export function withLeftover(
  text: string | null,
  leftover: string,
  wasWritten: boolean,
  serializer: Serializer | undefined,
  rule: KeyRule,
): string | null {
  if (leftover === text) return text;
  const left = openAny(leftover, serializer);
  if (!left.history) throw new TypeError('It has no history');
  if (text === null && wasWritten) return text;
  if (left.history.origin === originOf(text) && !wasWritten) return leftover;

  let held: Envelope;
  try {
    held = openAny(text!, serializer);
  } catch {
    return text;
  }
  if (held.history?.origin !== left.history.origin || held.version !== left.version) return text;
  if (held.history.seen.covers(left.history.seen)) return text;
  if (left.history.seen.covers(held.history.seen)) return leftover;

  const objects = new Objects(serializer);
  const [ours, theirs] = [left, held].map(({ data, history }): State => ({
    ...history!,
    part: new Camera(objects, rule).snapshot(data),
  }));
  const joined = join(ours, theirs);
  return seal(
    {
      version: held.version,
      data: build(joined, theirs, objects),
      deleted: [...held.deleted, ...left.deleted],
      revisions: [randomId(), ...held.revisions],
      history: { origin: held.history.origin, seen: joined.seen, mark: joined.mark },
    },
    serializer,
  );
}

function openAny(text: string, serializer: Serializer | undefined): Envelope {
  const json = parseJson(text);
  const envelope = isEnvelope(json) && open(json, text, Infinity, serializer);
  if (!envelope) throw new TypeError('It is no envelope of a known format');
  return envelope;
}
