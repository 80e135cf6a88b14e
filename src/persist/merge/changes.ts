// Compares a value with the state that it came from, and gives one stamp to all that changed. Comparing, and not only
// replaying writes, also finds the edits inside a whole-value update or a change made in place.

import type { Renames } from '../../data/keys';
import { addToRuns, bornOf, fieldOf, innerOf, insideOf, lastOf, MarkPool, rowsOf, runsOf, sliceRuns } from './marks';
import type { Edited, Inner, Mark, Marked, State } from './marks';
import { renamedKeyOf } from './part-keys';
import { countSameEnds, matchRows } from './rows';
import { partOf, type Part } from './part';
import type { Stamp } from './stamps';
import type { Written } from './written';

/** The state of `part`, which follows `old`. It has seen `stamp` only if something was written or has changed. */
export function stampChanges(old: State, part: Part, stamp: Stamp, written?: Written): State {
  const stamper = new Stamper(old.part, stamp, written?.renames);
  const mark = stamper.visit(old, part, written);
  stamper.finish();
  return { part, mark, seen: written || stamper.changes ? old.seen.with(stamp) : old.seen };
}

interface Visit {
  oldPart: Part;
  oldInside: unknown;
  inner: Inner;
  hasChanged: boolean;
}

class Stamper {
  changes: number = 0;
  /** Parts that several references lead to are compared once. */
  private readonly visits: Map<Part, Visit[]> = new Map();
  /** New references to cyclic parts. They wait, as the comparison may yet find those parts to be old. */
  private readonly references: [Edited, Part][] = [];
  private readonly pool: MarkPool = new MarkPool();
  private oldCyclicObjects: Set<unknown> | undefined;

  constructor(
    private readonly oldRoot: Part,
    private readonly stamp: Stamp,
    private readonly renames: Renames | undefined,
  ) {}

  visit(old: Marked | undefined, part: Part, written?: Written): Mark {
    if (!old || this.isAnother(old.part, part, written)) return this.added(part);
    if (!written && !part.isCyclic && old.part.hasSameContent(part)) return old.mark;
    const born = bornOf(old.mark);
    if (!part.kind) return this.pool.share({ born, last: this.changed() });

    const oldInside = insideOf(old.mark);
    let visit = this.visits
      .get(part)
      ?.find((visit) => part.isCyclic || (!written && visit.oldPart === old.part && visit.oldInside === oldInside));
    if (visit?.hasChanged) this.changed();
    if (!visit) {
      const changes = this.changes;
      visit = { oldPart: old.part, oldInside, inner: { ...innerOf(old.mark) }, hasChanged: false };
      if (part.isCyclic || (part.isShared && !written)) this.remember(part, visit);
      if (part.layout) this.fields(old, part, visit.inner, written);
      else this.rows(old, part, visit.inner, written);
      visit.hasChanged = this.changes > changes;
    }
    if (!visit.hasChanged && !part.isCyclic) return old.mark;
    const mark = { born, last: visit.hasChanged ? this.stamp : lastOf(old.mark), inner: visit.inner };
    return part.isCyclic ? mark : this.pool.share(mark);
  }

  private remember(part: Part, visit: Visit): void {
    if (!this.visits.get(part)?.push(visit)) this.visits.set(part, [visit]);
  }

  private changed(): Stamp {
    this.changes++;
    return this.stamp;
  }

  /** Whether `part` took the place of `old`, and is no edit of it. */
  private isAnother(old: Part, part: Part, written: Written | undefined): boolean {
    if (old.kind !== part.kind) return true;
    if (!part.kind || old.value === part.value) return false;
    // The fields of two instances, such as two decimal numbers, may make no sense when they are mixed.
    if (part.isInstance && !part.isCyclic && !old.hasSameContent(part) && (written?.isReplaced ?? true)) return true;
    // An object that had no key and gets one has become a record, and took the place of none.
    const isRekeyed = part.key !== undefined && part.key === renamedKeyOf(old, this.renames);
    if (old.key !== undefined && old.key !== part.key && !isRekeyed && !written?.mayHaveEditedKey) return true;
    // A reference, such as the selected row, may now lead to another object.
    return part.isShared && part.isCyclic && (this.oldCyclicObjects ??= cyclicObjects(this.oldRoot)).has(part.value);
  }

  private fields(old: Marked, part: Part, inner: Inner, written: Written | undefined): void {
    inner.fields = new Map();
    for (const key of part.names) {
      const mark = this.visit(fieldOf(old, key), part.field(key)!, written?.inner.get(key));
      if (mark !== inner.base) inner.fields.set(key, mark);
    }
    for (const key of old.part.names) if (part.layout!.indexOf(key) < 0) inner.reshaped = this.changed();
  }

  private rows(old: Marked, part: Part, inner: Inner, written: Written | undefined): void {
    const [start, end] = countSameEnds(old.part, part, written);
    const oldEnd = old.part.members.length - end;
    const olds = rowsOf(old, start, oldEnd);
    const items = part.members.slice(start, part.members.length - end).map(partOf);
    const { from, hasDoubt } = matchRows(
      olds.map((row) => row.part),
      items,
      written,
      start,
      this.renames,
    );
    const kept = from.filter((origin) => origin >= 0);
    if (kept.length < olds.length) this.changed();
    if (kept.some((origin, i) => origin < kept[i - 1])) inner.reshaped = this.changed();
    if (hasDoubt) inner.doubted = this.changed();
    const runs = sliceRuns(runsOf(old), 0, start);
    for (let i = 0; i < items.length; i++) {
      const row = from[i] < 0 ? undefined : olds[from[i]];
      const mark = this.visit(row, items[i], row && written?.inner.get(start + from[i]));
      addToRuns(runs, row?.added ?? this.stamp, row?.index ?? start + i, mark);
    }
    for (const run of sliceRuns(runsOf(old), oldEnd, Infinity))
      addToRuns(runs, run.added, run.first, run.mark, run.count);
    inner.rows = runs;
  }

  private added(part: Part): Mark {
    const stamp = this.changed();
    if (!part.isCyclic) return stamp;
    const mark = { born: stamp, last: stamp };
    this.references.push([mark, part]);
    return mark;
  }

  finish(): void {
    for (const [mark, part] of this.references) {
      mark.inner = this.visits.get(part)?.[0].inner;
      if (mark.inner) continue;
      const inner = (mark.inner = innerOf(this.stamp));
      this.remember(part, { oldPart: part, oldInside: undefined, inner, hasChanged: true });
      const cyclicFields = part.names.filter((key) => part.field(key)!.isCyclic);
      inner.fields = new Map(cyclicFields.map((key) => [key, this.added(part.field(key)!)]));
      if (!part.isList) continue;
      const runs = (inner.rows = []);
      part.children().forEach((item, i) => addToRuns(runs, this.stamp, i, this.added(item)));
    }
  }
}

function cyclicObjects(root: Part): Set<unknown> {
  const parts = new Set([root]);
  for (const part of parts) for (const child of part.children()) if (child.isCyclic) parts.add(child);
  return new Set([...parts].map(({ value }) => value));
}
