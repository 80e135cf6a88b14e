// The feed is the one record of a view's changes. To what `onChange` lists it adds who made each change and which rows
// it concerns, so that undo, drafts, forms, lists and persist need not guess.

import type { RowKeys } from '../data/parts';
import { takeBack } from '../data/take-back';
import type { KeyReader, KeyRule, RecordKey, Renames } from '../data/keys';
import { isContainer, isPlain } from '../path/access';
import type { Binding, Handle, LifetimeOptions } from '../reactive/binding';
import { batch, clock, observing } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import type { Bindable } from './bindable';
import { ruleAt } from './key-rule';
import type { PathNode } from './node';
import { Observer, type Callbacks } from './observer';
import { followLoads, isLoad, watchOrigins, type Follower } from './origin';
import { TurnWatch, type TurnKind } from './records';
import { currentRenames } from './rekeys';
import { bindCallback } from './target';
import type { Change } from './types';

export interface FedChange extends Change {
  /** Who made it: the feed's `writeOwn`, a load, or anything else. */
  origin: 'own' | 'load' | 'edit';
  /** Whether an observer was running when the change was listed. */
  isReply: boolean;
  /** The rows on the path, by the keys that they have after the change. */
  keys: RowKeys;
  /** The same before the change. It is the same array unless the change gave a row another key. */
  previousKeys: RowKeys;
  /** Whether it adds or deletes an item of an array, and so shifts the later ones. */
  isSplice: boolean;
  /** For a splice that puts back a row which an earlier one took out of the same array: that one. The two are a move. */
  movedFrom?: FedChange | undefined;
  /** The keys that `rekey` had changed in this delivery. */
  renames: Renames | undefined;
  /** Set on an extra `'notify'`, which says that the view has turned. The changes after it belong to the new record. */
  turn?: TurnKind;
}

/** The writes at, below and above one view. */
export interface Feed extends Binding, Pick<Handle, 'onClose' | 'endOn'> {
  /** Removes and returns the changes that wait to be delivered, as they do inside a batch. */
  takeWaiting(): FedChange[];
  /** Runs `write` in a batch, and marks its changes as this feed's own. What observers write in reply is not. */
  writeOwn(write: () => void): void;
}

export interface FeedOptions extends LifetimeOptions {
  /** The rule that names the rows. The default is the view's. */
  rule?: KeyRule;
  /** Also lists the view's turns. */
  turns?: boolean;
  /** Hears each change as it is made, with the container that holds its end. It is held strongly, and must not write. */
  onNote?: (change: FedChange, holder: unknown) => void;
}

class FeedObserver extends Observer implements Feed, Follower {
  override changes: FedChange[] | undefined = [];
  onNote: FeedOptions['onNote'];
  turns: TurnWatch | undefined;
  private isWriting: boolean = false;
  /** The time at which something else than a write to the view made it turn. */
  private turnedAt: number = -1;
  /** The waiting changes that took a row out of an array, by the array's path and the row's key. */
  private removals: Map<string, Map<RecordKey, FedChange>> | undefined;

  constructor(
    node: PathNode,
    private readonly rule: KeyRule,
  ) {
    super(node);
  }

  override note(change: Change): void {
    this.noteTurn();
    untracked(() => this.list(change as FedChange));
  }

  private noteTurn(): void {
    const turn = this.turns?.check();
    if (!turn) return;
    if (turn !== 'own') this.turnedAt = clock;
    this.list({ kind: 'notify', path: [], value: undefined, previous: undefined, turn } as Change as FedChange);
  }

  private list(change: FedChange): void {
    // The value of the record that a view has turned to is no edit of the last one.
    const isLoaded = isLoad(this.node.store) || (this.turnedAt === clock && !change.path.length);
    change.origin = this.isWriting ? 'own' : isLoaded ? 'load' : 'edit';
    change.isReply = observing;
    change.renames = currentRenames();
    const holder = nameRows(change, this.node, this.rule);
    if (!this.changes!.length) this.removals = undefined;
    if (change.isSplice) this.findMove(change);
    super.note(change);
    this.onNote?.(change, holder);
  }

  private findMove(change: FedChange): void {
    const key = change.keys.at(-1);
    if (key === null || key === undefined) return;
    const array = JSON.stringify(change.path.slice(0, -1).map((segment, i) => `${change.keys[i] ?? segment}`));
    const removals = (this.removals ??= new Map());
    if (change.kind === 'delete') return void removals.set(array, (removals.get(array) ?? new Map()).set(key, change));
    change.movedFrom = removals.get(array)?.get(key);
    removals.get(array)?.delete(key);
  }

  catchUp(): void {
    if (this.closed) return;
    this.node.store.pull();
    this.noteTurn();
  }

  override deliverChanges(): void {
    this.catchUp();
    this.removals = undefined;
    super.deliverChanges();
  }

  takeWaiting(): FedChange[] {
    this.catchUp();
    return this.changes?.splice(0) ?? [];
  }

  writeOwn(write: () => void): void {
    batch(() => {
      const outer = this.isWriting;
      // A computed lists its changes when it is read, so it is read on both sides of the write.
      this.catchUp();
      this.isWriting = true;
      try {
        write();
        this.catchUp();
      } finally {
        this.isWriting = outer;
      }
    });
  }
}

/** Fills in what a change says of rows, from the nodes below `top`. Returns the container that holds the path's end. */
function nameRows(change: FedChange, top: PathNode, topRule: KeyRule): unknown {
  const { kind, path, value, previous } = change;
  const keys: RowKeys = (change.keys = change.previousKeys = path.map(() => undefined));
  let [node, rule]: [PathNode | undefined, KeyRule] = [top, topRule];
  let holder: unknown;
  path.forEach((segment, depth) => {
    holder = node?.cached;
    node = node?.findChild(segment);
    const isRow = Array.isArray(holder) && typeof segment === 'number';
    rule = rule.below(isRow ? segment : `${segment}`);
    if (!isRow) return;
    const isEnd = depth === path.length - 1;
    const row = !isEnd ? node?.cached : kind === 'delete' ? previous : value;
    const key = (keys[depth] = rule.keyOf(row) ?? null);
    const before = isEnd ? (kind === 'set' ? previous : row) : rowBefore(row, change, depth + 1, rule.reader);
    // A copy of an instance has no #private fields, and may seem to have no key for that reason alone.
    const former = before === row ? key : (rule.keyOf(before) ?? (isEnd || isPlain(row as object) ? null : key));
    if (former !== key && change.previousKeys === keys) change.previousKeys = [...keys];
    change.previousKeys[depth] = former;
  });
  change.isSplice = (kind === 'add' || kind === 'delete') && keys.at(-1) !== undefined;
  return holder;
}

/** `row` as it was before a change that goes on inside it from `depth`, or `row` itself if its key cannot have changed. */
function rowBefore(row: unknown, change: Change, depth: number, { names }: KeyReader): unknown {
  const path = change.path.slice(depth);
  const mayChangeKey = names.length
    ? names.includes(`${path[0]}`)
    : typeof path.at(-1) === 'string' || change.kind === 'set';
  return mayChangeKey && isContainer(row) ? takeBack(row, [{ ...change, path }]) : row;
}

/** Calls `callback` after each write or batch, as `onChange` does. It reads no value, so it causes no copying. */
export function followChanges(
  view: Bindable<unknown>,
  callback: (changes: FedChange[]) => void,
  { rule, turns, onNote, ...lifetime }: FeedOptions = {},
): Feed {
  const feed = new FeedObserver(view._node, rule ?? ruleAt(view._node));
  watchOrigins();
  bindCallback(feed, callback as Callbacks['call'], lifetime);
  if (feed.closed) return feed;
  // These come after the first look, which may find changes from before the feed began.
  feed.onNote = onNote;
  if (turns) feed.turns = new TurnWatch(feed.node);
  if (feed.node.store.isDerived) feed.onClose(followLoads(feed));
  return feed;
}

/** Calls `hear` with each change as it is made, so that the writer is on the stack. `hear` must not write. */
export function hearWrites(view: Bindable<unknown>, hear: (change: FedChange) => void): Feed {
  return followChanges(view, () => {}, { onNote: hear });
}
