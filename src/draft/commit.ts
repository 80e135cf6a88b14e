// One commit of a draft: the edits that it has noted, and what becomes of them until they are written.

import { runsOf } from '../data/take-back';
import { findEdit, isVersionOf } from '../data/edits';
import { isRenamed, type Renames } from '../data/keys';
import { overlay } from '../data/overlay';
import { isObject } from '../path/access';
import { batch } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { currentValue, unscoped, writesInPlace } from '../store/adapter';
import { viewOf, type Bindable } from '../store/bindable';
import { EMPTY, isFailure, throwFailure } from '../store/failure';
import { followRecord, type FedChange, type Feed } from '../store/feed';
import { writeEdit } from '../store/write-edits';
import { hasLeft, rowViewOf } from './by-reference';
import type { DraftStore, Layer, Unsaved } from './store';

export class Commit implements Unsaved {
  readonly layers: Layer[];
  /** The record that was edited, which stays the same when the draft's source turns to another. */
  private target: Bindable<unknown>;
  private feed: Feed | undefined;
  private hasTurned: boolean = false;
  /** The object that was edited, in a store that writes in place, and whether `target` has become its row's position. */
  private record: unknown;
  private isByPosition: boolean = false;

  constructor(private readonly draft: DraftStore) {
    const node = draft.source._node;
    const pinned = node.store.lens?.kind === 'item' ? node.store.lens.pinned() : undefined;
    this.layers = draft.note();
    this.target = pinned ? viewOf(pinned.nodeFor(pinned, node.keysFrom())) : draft.source;
  }

  /** Follows the record while a save is under way. */
  wait(): void {
    const { draft, target } = this;
    const options = { rule: draft.rule };
    if (writesInPlace(target)) this.record = currentValue(target);
    this.feed = unscoped(() => followRecord(target, (changes) => this.hear(changes), options));
    draft.saves.add(this.feed);
  }

  isSelected(): boolean {
    const { draft, target, record } = this;
    if (isObject(record)) return currentValue(draft.source) === record;
    // A pinned store holds the whole row, which tells records apart even if the drafted parts are equal.
    const [own, selected] = [target, draft.source].map(({ _node }) => _node.store.handOut());
    return target !== draft.source && isObject(own) && !isFailure(own) && own === selected;
  }

  private stopWaiting(): void {
    this.feed?.unsubscribe();
    this.draft.saves.delete(this.feed!);
  }

  /** Goes on with the record where it is a row, as the target has come to show something else. */
  private moveToRow(): void {
    this.stopWaiting();
    this.target = rowViewOf(this.target, this.record)!;
    this.isByPosition = true;
    this.hasTurned = false;
    this.wait();
  }

  private hear(changes: FedChange[]): void {
    if (hasLeft(this.target, this.record, this.draft.rule)) return this.moveToRow();
    const isRowGone = this.isByPosition && currentValue(this.target) !== this.record;
    this.hasTurned ||= isRowGone || changes.some(({ turn }) => turn === 'outer');
    const isLocal = ({ origin, kind }: FedChange): boolean => origin === 'edit' && kind !== 'notify';
    const renames = changes.find((change) => change.renames)?.renames;
    if (this.hasTurned || !(renames || changes.some(isLocal))) return;
    const present = this.target._node.current().handOut();
    if (isFailure(present)) return;
    for (const [before, after] of runsOf(present, changes, isLocal, { isInPlace: writesInPlace(this.target) }))
      this.giveWay(before, after, renames);
    if (renames) this.giveWay(present, present, renames);
    this.draft.restack();
  }

  /** Takes out of the layers whatever a later edit of the source, from `before` to `after`, has written too. */
  private giveWay(before: unknown, after: unknown, renames: Renames | undefined): void {
    const { rule } = this.draft;
    const later = findEdit(before, after, rule);
    // The edits of a record wait for it while it is missing, or another stands in its place.
    const isSameRecord =
      isVersionOf(before, after, true) && isRenamed(rule.objectKey(before), rule.objectKey(after), renames);
    for (const layer of this.layers) {
      if (layer.state === 'written' || !layer.edit) continue;
      if (layer.edit.kind !== 'value' && !isSameRecord) continue;
      before = overlay(before, layer.edit, rule, renames);
      const both = overlay(before, later, rule);
      layer.edit = findEdit(after, both, rule);
      after = both;
    }
  }

  /** Writes the edits, or hands them back to the draft. */
  end(isSaved: boolean): void {
    const { draft, layers, feed } = this;
    const own = layers.at(-1)!;
    const finish = (): void => {
      try {
        if (feed) this.hear(feed.takeWaiting());
        this.stopWaiting();
        // A later commit that ended first has written these edits, and newer ones.
        if (!isSaved || own.state === 'written') return;
        // To the other saves of this draft, these writes are no later edits.
        const write = [...draft.saves].reduce(
          (inner, other) => () => other.writeOwn(inner),
          () => this.write(),
        );
        if (!this.hasTurned) write();
        draft.commits++;
        for (const layer of layers) layer.state = 'written';
      } finally {
        if (own.state === 'saving') own.state = 'failed';
        // After the selection has moved, the edits of a failed save wait for it to come back.
        const isKept = own.state === 'failed' && !this.hasTurned && !draft.shows(this);
        if (!isKept) draft.unsaved.delete(this);
        draft.restack();
      }
    };
    batch(() => untracked(finish));
  }

  private write(): void {
    const { rule } = this.draft;
    const node = this.target._node.current();
    const held = node.handOut();
    if (isFailure(held) && held !== EMPTY) throwFailure(held, node);
    const theirs = held === EMPTY ? undefined : held;
    const unwritten = this.layers.filter(({ state }) => state !== 'written');
    const mine = unwritten.reduce((value, { edit }) => overlay(value, edit, rule), theirs);
    const edit = findEdit(theirs, mine, rule);
    if (edit) writeEdit(this.target, edit, theirs);
  }
}
