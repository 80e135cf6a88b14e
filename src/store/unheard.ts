// `observe` finds some changes only at the end of a job. A feature that acts on all changes so far asks for them sooner.

/** Lists the changes that were made but not yet heard. It is unset until an object is observed. */
export let listUnheard: (() => void) | undefined;

export function setUnheardLister(lister: () => void): void {
  listUnheard = lister;
}
