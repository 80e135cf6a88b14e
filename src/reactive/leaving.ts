/**
 * Whether the bindings that end now do so because their row leaves a list that goes on. The person who was typing there
 * has not asked for that, whereas a program ends a scope or a branch on purpose, as when an edit is cancelled.
 */
export let isRowLeaving = false;

export function whileRowLeaves(end: () => void): void {
  const outer = isRowLeaving;
  isRowLeaving = true;
  try {
    end();
  } finally {
    isRowLeaving = outer;
  }
}
