// The keys that `rekey` has changed in the present delivery. Whoever sees a row with the old key go, and one with the new
// key come, asks here whether they are one record. That reaches linked stores, computeds and drafts too.

import type { RecordKey, Renames } from '../data/keys';
import { delivery } from '../reactive/queue';

let renames: Map<RecordKey, RecordKey> | undefined;
let renamedIn = 0;

export function currentRenames(): Renames | undefined {
  return renamedIn === delivery ? renames : (renames = undefined);
}

/** Call it inside the batch that writes the key. */
export function noteRename(from: RecordKey, to: RecordKey): void {
  if (!currentRenames()) renames = new Map();
  renamedIn = delivery;
  renames!.set(from, to).delete(to);
}
