// A draft's value is its source's with some edits laid over it, and only the edits may come back: the rest of a stored
// value is as old as the text. So the text also holds the base, which is the value that the edits were made to. Tabs may
// have different sources, so they merge their edits over this page's source, and not their values.

import { effect, untracked, type Bindable, type Binding } from '../index';
import { isContainer } from '../path/access';
import { isSame } from '../same';
import { editsOf, pathOf, unscoped, type DraftEdits, type EditedValue } from '../store/adapter';
import type { Part } from './merge/part';
import type { Seen } from './merge/stamps';
import { mergeThreeWays } from './merge/three-way';
import type { EditedParts, Shape, Stored } from './text/shape';
import { withField } from './with-field';

/** How many texts are remembered, as one that arrives may have been made from any of them. */
const KEPT_TEXTS = 8;

/** The edits of two sides together, and the value with theirs alone. All three are over one source. */
export interface MergedEdits extends EditedParts {
  theirs: Part;
}

export type DraftSideFinder = typeof DraftSide.of;

/** The edits of a persisted draft, or of a field of one. */
export class DraftSide {
  private readonly recent: { seen: Seen | undefined; edits: EditedParts | null }[] = [];
  private readonly watcher: Binding;
  /** The edits as they were last heard or restored. Once closed, they no longer follow the draft. */
  private last: EditedValue | undefined;

  private constructor(
    private readonly draft: DraftEdits,
    private readonly path: string[],
    private readonly shape: Shape,
    private readonly onChange: () => void,
  ) {
    this.last = untracked(() => this.describe());
    this.watcher = unscoped(() => effect(() => this.hear(), { owner: this }));
  }

  /** An index may be another row in the base than in the draft, so a view below one is stored whole. */
  static of(view: Bindable<unknown>, shape: Shape, onChange: () => void): DraftSide | undefined {
    const [draft, path] = [editsOf(view), pathOf(view)];
    return draft && path.every((key) => typeof key === 'string')
      ? new DraftSide(draft, path, shape, onChange)
      : undefined;
  }

  get edits(): EditedValue | undefined {
    return this.watcher.closed ? this.last : untracked(() => this.describe());
  }

  private describe(): EditedValue | undefined {
    const whole = this.draft.describe();
    if (!whole) return undefined;
    const [base, value] = [whole.base, whole.value].map((root) =>
      this.path.reduce((holder, key) => (isContainer(holder) ? holder[key] : undefined), root),
    );
    return isSame(base, value) ? undefined : { base, value };
  }

  /** A commit ends the edits and leaves the value as it is, so no write tells of it. */
  private hear(): void {
    const [before, now] = [this.last, (this.last = this.describe())];
    if (!before !== !now || !isSame(before?.base, now?.base)) this.onChange();
  }

  /** The edits of the rest of the draft stay. */
  restore(edits: EditedParts | null): void {
    const { draft, path } = this;
    const own = edits ? { base: edits.base.value, value: edits.value.value } : undefined;
    if (this.watcher.closed) return void (this.last = own);
    const rest = untracked(() => draft.describe());
    const whole = (side: keyof EditedValue): unknown => withField(rest?.[side], path, { value: own?.[side] });
    draft.restore(path.length ? { base: whole('base'), value: whole('value') } : own);
    this.last = this.edits;
  }

  close(): void {
    untracked(() => this.hear());
    this.watcher.unsubscribe();
  }

  /** Notes the edits of a text that was read or written. */
  remember(seen: Seen | undefined, edits: EditedParts | null): void {
    this.recent.unshift({ seen, edits });
    this.recent.splice(KEPT_TEXTS);
  }

  /** The edits of the latest known text that `stored` can have been made from. */
  commonWith({ history }: Stored): EditedParts | null {
    return this.recent.find(({ seen }) => !history || !seen || history.seen.covers(seen))?.edits ?? null;
  }

  /** `shown` is the draft's value. Gives `theirs` itself if this side has nothing to add or to take back. */
  merge(shown: Part, [ours, theirs, common]: (EditedParts | null)[]): MergedEdits | null {
    if (!ours && !common) return theirs && { ...theirs, theirs: theirs.value };
    const { shape } = this;
    const base = ours?.base ?? (shown.kind ? shown : (theirs ?? common!).base);
    const mix = (from: Part, earlier: Part, later: Part): Part =>
      shape.snapshot(mergeThreeWays(from, earlier, later, shape.objects));
    const overSource = (edits: EditedParts | null): Part => (edits ? mix(edits.base, base, edits.value) : base);
    const theirValue = overSource(theirs);
    return { base, value: mix(overSource(common), theirValue, ours?.value ?? base), theirs: theirValue };
  }
}
