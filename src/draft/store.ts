import { copiedInstances, findEdit, type Edit } from '../data/edits';
import { isRenamed, type KeyRule, type RecordKey } from '../data/keys';
import { overlay } from '../data/overlay';
import { demand } from '../errors';
import { isContainer, isInstance, isObject } from '../path/access';
import { toKey } from '../path/parse';
import type { Binding } from '../reactive/binding';
import { effect } from '../reactive/effect';
import { batch } from '../reactive/queue';
import { track, untracked } from '../reactive/tracking';
import { followsSelection, unscoped, writesInPlace } from '../store/adapter';
import { announceMutation, visitDown } from '../store/announce';
import { Bindable, viewOf } from '../store/bindable';
import { Computed } from '../store/computed-store';
import { EMPTY, isFailure, throwFailure } from '../store/failure';
import type { Feed } from '../store/feed';
import { ruleAt } from '../store/key-rule';
import type { PathNode } from '../store/node';
import { whileLoading } from '../store/origin';
import { CHANGED } from '../store/reach';
import { TurnWatch } from '../store/records';
import { currentRenames } from '../store/rekeys';
import type { DraftLens, EditedValue } from '../store/roles';
import type { ReadonlyBindable } from '../store/types';
import { write } from '../store/write';
import { hasLeft } from './by-reference';
import { findFillings, hasLateParts } from './late-parts';

/** The edits that one commit has noted. */
export interface Layer {
  edit: Edit | undefined;
  state: 'saving' | 'failed' | 'written';
}

/** A commit whose edits have not reached their record. */
export interface Unsaved {
  /** Its own layer, after those of the earlier commits that have not been written. */
  readonly layers: Layer[];
  /** Whether the draft's source shows that record now. */
  isSelected(): boolean;
}

/**
 * The store behind a draft: a computed of its source, which also takes writes. Its value is built in layers:
 *
 *   source → the edits of each save in progress → `below` → the edits since → the value
 *
 * So what is typed during a save is an edit of what is being saved, even if it brings back the source's old value.
 */
export class DraftStore extends Computed implements DraftLens {
  override isReadOnly: boolean = false;
  override lens: DraftLens = this;
  readonly kind: 'draft' = 'draft' as const;
  readonly canTurn: boolean = true;
  readonly followsSelection: boolean;
  readonly findEdit: typeof findEdit = findEdit;
  readonly overlay: typeof overlay = overlay;
  commits: number = 0;
  /** The feeds of the saves that are under way. */
  readonly saves: Set<Feed> = new Set();
  /** The commits that are under way, and those that failed while another record was selected. */
  readonly unsaved: Set<Unsaved> = new Set();
  readonly dirty: ReadonlyBindable<boolean> = viewOf(new Computed(() => this.isDirty()));
  private layers: Layer[] = [];
  private edit: Edit | undefined;
  private theirs: unknown;
  private below: unknown;
  /** What `describe` gives while the record, or an edited part of it, is missing. */
  private lastEdited: EditedValue | undefined;
  /** Whether the edits came from `restore`, and some of what they are for has not been seen yet. */
  private isRestored: boolean = false;
  private sourceTurns: TurnWatch | undefined;
  /** The key of the source's record when it was last there, and the number of the record that the draft shows. */
  private sourceKey: RecordKey | undefined;
  private recordNumber: number = 0;
  private readonly shownRecord: ReadonlyBindable<number> = viewOf(new Computed(() => this.follow().recordNumber));
  /** These count what is no change of the source: all changes of the edits, and those that need a new overlay. */
  private readonly revision: Bindable<number>;
  private readonly overlays: Bindable<number>;
  private watcher: Binding | undefined;
  private isWriting: boolean = false;

  constructor(
    readonly source: Bindable<unknown>,
    readonly rule: KeyRule,
  ) {
    super(() => this.layOver());
    const { handleError: onError } = source._node.store;
    this.handleError = onError;
    this.followsSelection = followsSelection(source);
    this.revision = new Bindable(0, { onError });
    this.overlays = new Bindable(0, { onError });
  }

  record(): unknown {
    return this.shownRecord.value;
  }

  shown(): unknown[] {
    return [this, this.recordNumber];
  }

  describe(): EditedValue | undefined {
    const isDirty = this.isDirty();
    if (this.awaitsParts() || (this.isWaiting() && (this.edit || this.layers.length))) return this.lastEdited;
    return isDirty ? { base: this.theirs, value: this.cached } : undefined;
  }

  restore(edits: EditedValue | undefined): void {
    demand(edits === undefined || (isObject(edits) && 'value' in edits), "a draft's edits, as in { base, value }");
    const replace = (): void => {
      this.catchUp();
      this.layers = [];
      this.edit = edits && findEdit(edits.base, edits.value, this.rule, { entersInstances: true });
      this.lastEdited = edits;
      this.isRestored = true;
      this.restack();
      this.followSource();
    };
    batch(() => untracked(replace));
  }

  override copiesOnWrite(): boolean {
    return true;
  }

  override run(isMutated: boolean): void {
    // Other computeds that this run would bring up to date must not take their changes for a load. Those are the
    // source, and the rows of the unsaved commits.
    this.source._node.current().handOut();
    for (const commit of this.unsaved) commit.isSelected();
    whileLoading(() => super.run(isMutated));
  }

  /** A change of the source wakes all paths before it is known, and a write only those that it changes. */
  override wakeBelow(node?: PathNode): void {
    if (this.isWriting) node!.wake(this.handleError);
  }

  override write(node: PathNode, value: unknown): void {
    this.change(node, () => {
      if (isObject(value)) findEdit(node.readValue(), value, ruleAt(node), { refusesDepth: true });
      // A computed that has become empty still holds its last value, and a write would take that for the present one.
      if (this.failure) this.remember(this, EMPTY);
      write(node, value);
      for (let at = node.parent; at; at = at.parent) {
        if (!at.isPrivate || !isInstance(at.cached)) continue;
        copiedInstances.add(at.cached);
        // Any of its getters may depend on what was written.
        visitDown(at, CHANGED);
      }
    });
  }

  override notify(node: PathNode): void {
    const value = node.handOut();
    if (isFailure(value)) throwFailure(value, node);
    const twin = this.source._node.store.nodeFor(this.source._node, node.keysFrom());
    // A part that was not edited is the source's own object, so the source is what has changed.
    if (twin.handOut() === value) twin.store.notify(twin);
    else this.change(node, () => announceMutation(node, true));
  }

  /** Drops all edits, and counts as a turn to another record so that fields drop their text too. */
  revert(): void {
    this.catchUp();
    for (const commit of this.unsaved) if (this.shows(commit)) this.unsaved.delete(commit);
    this.startClean();
    this.restack();
  }

  /** Closes the edits so far into a layer. Returns the layers that a commit of the present value has to write. */
  note(): Layer[] {
    this.catchUp();
    const isWaiting = this.isWaiting();
    // The edits of late parts are not in the value that is saved, so they go on waiting.
    const shownEdit = this.awaitsParts() ? findEdit(this.below, this.cached, this.rule) : this.edit;
    this.layers.push({ edit: isWaiting ? undefined : shownEdit, state: 'saving' });
    this.below = this.failure ? undefined : this.cached;
    if (!isWaiting) this.takeEdits(this.below);
    this.followSource();
    return [...this.layers];
  }

  /** Whether the edits of a commit are among those that the draft shows. */
  shows({ layers }: Unsaved): boolean {
    return this.layers.includes(layers.at(-1)!);
  }

  /** Has the value built again, as the layers have changed. */
  restack(): void {
    this.overlays.modify(next);
  }

  private change(node: PathNode, action: () => void): void {
    batch(() =>
      untracked(() => {
        this.catchUp();
        if (this.failure && this.failure !== EMPTY) throwFailure(this.failure, node);
        this.isWriting = true;
        try {
          action();
        } finally {
          this.isWriting = false;
          // The edit refers to the value, so the next write must copy it.
          this.isPrivate = false;
        }
        if (this.failure) this.edit = undefined;
        else this.takeEdits(this.cached);
        this.revision.modify(next);
        this.followSource();
      }),
    );
  }

  /** Takes as the edits whatever makes `shown` differ from the layers below, and keeps those of late parts. */
  private takeEdits(shown: unknown): void {
    const { theirs, rule } = this;
    const late = this.awaitsParts() && !this.isWaiting() ? this.edit : undefined;
    const [asItWas, asEdited] = findFillings({ theirs, shown, base: this.lastEdited?.base }, late, rule);
    const value = overlay(shown, asEdited, rule);
    this.edit = findEdit(overlay(this.below, asItWas, rule), value, rule, { entersInstances: !!asItWas });
    if (this.isWaiting()) return;
    this.lastEdited = this.edit || this.layers.length ? { base: overlay(theirs, asItWas, rule), value } : undefined;
    this.isRestored = !!asItWas;
  }

  private catchUp(): void {
    // An observed object may have gained a key unheard, which a stale copy would seem to have deleted.
    if (writesInPlace(this.source) && this.edit) this.overlays.modify(next);
    this.pull();
  }

  private layOver(): unknown {
    const { rule } = this;
    const renames = currentRenames();
    const theirs = this.readSource();
    this.checkRecord(theirs);
    if (isFailure(theirs) && theirs !== EMPTY) return theirs;
    this.theirs = theirs === EMPTY ? undefined : theirs;
    this.layers = this.layers.filter(({ state }) => state !== 'written');
    this.below = this.layers.reduce((value, { edit }) => overlay(value, edit, rule, renames), this.theirs);
    const value = overlay(this.below, this.edit, rule, renames);
    if (!this.isWaiting()) {
      if (this.layers.every(({ state }) => state === 'failed')) [this.layers, this.below] = [[], this.theirs];
      this.takeEdits(value);
    }
    const shown = this.edit ? value : this.below;
    return theirs === EMPTY && shown === undefined ? EMPTY : shown;
  }

  /** Whether the record is missing, and would be known again. Its edits then wait for it, as a reload may drop it briefly. */
  private isWaiting(): boolean {
    const canBeKnown = this.isRestored || this.sourceKey !== undefined || !!this.source._node.store.lens;
    return canBeKnown && (this.below === undefined || this.below === null) && this.edit?.kind !== 'value';
  }

  /** Whether restored edits are of a part that the source has yet to fetch. */
  private awaitsParts(): boolean {
    return this.isRestored && hasLateParts(this.theirs, this.edit);
  }

  private checkRecord(theirs: unknown): void {
    const { rule, sourceKey } = this;
    const key = isContainer(theirs) && !isFailure(theirs) ? rule.objectKey(theirs) : sourceKey;
    // A key that the draft itself shows comes from its own commit.
    const isSameKey =
      sourceKey === undefined || isRenamed(sourceKey, key, currentRenames()) || key === rule.objectKey(this.cached);
    const hasEdits = !!this.edit || this.layers.length > 0;
    const isDeselected = hasEdits && sourceKey === undefined && hasLeft(this.source, this.theirs, rule);
    if (this.sourceTurns!.check() === 'outer' || !isSameKey || isDeselected) this.startClean();
    if (!this.edit && !this.layers.length) this.takeBackUnsaved();
    this.sourceKey = key;
  }

  /** Shows the edits of the selected record again, if their save is still under way or has failed. */
  private takeBackUnsaved(): void {
    for (const commit of this.unsaved) {
      if (!commit.isSelected()) continue;
      this.layers = [...new Set([...this.layers, ...commit.layers])];
      if (commit.layers.at(-1)!.state !== 'saving') this.unsaved.delete(commit);
    }
  }

  private startClean(): void {
    this.layers = [];
    this.edit = undefined;
    this.recordNumber++;
  }

  /** Reads and tracks all that the value depends on. */
  private readSource(): unknown {
    const node = this.source._node.current();
    const value = node.handOut();
    track(node, value);
    this.overlays.get();
    (this.sourceTurns ??= new TurnWatch(node)).track();
    if (writesInPlace(this.source)) trackInstances(value, () => node, new Set());
    return value;
  }

  /** Brings the draft up to date, for a reader that depends on its edits and not only on its value. */
  private follow(): this {
    this.readSource();
    this.revision.get();
    this.pull();
    return this;
  }

  private isDirty(): boolean {
    const { failure, layers, edit } = this.follow();
    if (failure) return !!edit;
    if (layers.length || this.awaitsParts()) return !!findEdit(this.theirs, this.cached, this.rule);
    return !!edit && !this.isWaiting();
  }

  /** While there are edits, each change of the source counts, even if nothing observes the draft. */
  private followSource(): void {
    if (this.watcher || !(this.edit || this.layers.length)) return;
    const look = (): void => {
      const { edit, layers, unsaved } = this.follow();
      if (edit || layers.length || unsaved.size) return;
      this.watcher?.unsubscribe();
      this.watcher = undefined;
      // The source may return to its old value, and a reader that nothing observes would then see no change.
      this.revision.modify(next);
    };
    this.watcher = unscoped(() => effect(look, { owner: this }));
  }
}

const next = (count: number): number => count + 1;

/** Whoever reads an observed object hears nothing inside another class instance, so this reads each of those too. */
function trackInstances(holder: unknown, nodeOf: () => PathNode, seen: Set<unknown>): void {
  if (!isContainer(holder) || isFailure(holder) || seen.has(holder)) return;
  seen.add(holder);
  for (const [key, part] of Object.entries(holder)) {
    if (!isObject(part) || key === '__proto__') continue;
    const childOf = (): PathNode => nodeOf().child(toKey(key));
    if (isInstance(part) && Object.isExtensible(part)) track(childOf(), childOf().handOut());
    trackInstances(part, childOf, seen);
  }
}
