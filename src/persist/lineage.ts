/** How long after a save another tab's save may turn out to have crossed it, and how many saves are remembered. */
const CROSSING_MS = 5000;
const KEPT = 8;

interface Revision {
  /** Its own ID first. The empty ID stands for a storage with no envelope in it. */
  ids: string[];
  /** Made on demand, as most are never needed. */
  value(): unknown;
}

/**
 * The stored values that the local one descends from, for finding the base of a merge.
 *
 * No storage locks between a read and a write, so two tabs can both save over the same text, and one save is lost. The
 * tab that lost sees that the text builds on an earlier revision than its own, and merges again from there.
 */
export class Lineage {
  private latest: Revision;
  /** The revisions that this tab's recent saves replaced, newest first. */
  private replaced: { revision: Revision; time: number }[] = [];

  constructor(defaults: () => unknown) {
    this.latest = { ids: [''], value: defaults };
  }

  nextIds(): string[] {
    return [Math.random().toString(36).slice(2, 10), ...this.latest.ids].slice(0, KEPT);
  }

  saved(ids: string[], value: () => unknown): void {
    this.replaced = [{ revision: this.latest, time: Date.now() }, ...this.recent()].slice(0, KEPT - 1);
    this.latest = { ids, value };
  }

  /** Takes a revision from the storage. Returns the base to merge from, and whether it lacks one of this tab's saves. */
  loaded(ids: string[], value: () => unknown): { base: unknown; isCrossed: boolean } {
    const [, ...ancestors] = ids;
    const isKnown = ids.includes(this.latest.ids[0]) || this.latest.ids.includes(ids[0]);
    const fork = isKnown ? undefined : this.recent().find(({ revision }) => ancestors.includes(revision.ids[0]));
    const base = (fork?.revision ?? this.latest).value();
    this.latest = { ids: ids.length ? ids : [''], value };
    this.replaced = [];
    return { base, isCrossed: !!fork };
  }

  private recent(): Lineage['replaced'] {
    return this.replaced.filter(({ time }) => Date.now() - time < CROSSING_MS);
  }
}
