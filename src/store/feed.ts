// The feed is the one account of a view's changes, so that undo, drafts, forms, lists and persist need not guess. It comes
// in three sizes, and a program pays only for what it asks:
//
//   followOrigins    what `onChange` lists, and who made each change
//   followChanges    also which rows each change concerns, and whether it is a splice or a move
//   followRecord     also when the view turns to another record
//
// The last two keep data, so in an observed object they also list what changes inside rows that are class instances.

import type { KeyRule } from '../data/keys';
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
import type { DataFeed } from './roles';
import { MoveFinder, nameRows, type KeyedChange } from './row-names';
import { bindCallback } from './target';
import type { Change } from './types';
import { listUnheard } from './unheard';

export interface ChangeWithOrigin extends Change {
  /** Who made it: the feed's `writeOwn`, a load, or anything else. */
  origin: 'own' | 'load' | 'edit';
  /** Whether an observer was running when the change was listed. */
  isReply: boolean;
}

export interface FedChange extends ChangeWithOrigin, KeyedChange {
  /** Set on an extra `'notify'`, which says that the view has turned. The changes after it belong to the new record. */
  turn?: TurnKind;
}

/** The writes at, below and above one view. */
export interface Feed<C = FedChange> extends Binding, Pick<Handle, 'onClose' | 'endOn'> {
  /** Removes and returns the changes that wait to be delivered, as they do inside a batch. */
  takeWaiting(): C[];
  /** Runs `write` in a batch, and marks its changes as this feed's own. What observers write in reply is not. */
  writeOwn(write: () => void): void;
}

export interface FeedOptions<C = FedChange> extends LifetimeOptions {
  /** The rule that names the rows. The default is the view's. */
  rule?: KeyRule;
  /** Names the paths that the caller ignores. A part that also lies elsewhere is then listed there. It is held strongly. */
  omits?: DataFeed['omits'];
  /** Hears each change as it is made, with the container that holds its end. It is held strongly, and must not write. */
  onNote?: (change: C, holder: unknown) => void;
}

class OriginFeed<C extends ChangeWithOrigin> extends Observer implements Feed<C>, Follower {
  override changes: C[] | undefined = [];
  private onNote: FeedOptions<C>['onNote'];
  private isWriting: boolean = false;

  start(callback: (changes: C[]) => void, { onNote, owner, signal }: FeedOptions<C>): this {
    watchOrigins();
    bindCallback(this, callback as Callbacks['call'], { owner, signal });
    // This comes after the first look, which may find changes from before the feed began.
    this.onNote = onNote;
    if (this.node.store.isDerived) this.onClose(followLoads(this));
    return this;
  }

  override note(listed: Change): void {
    const change = listed as C;
    change.origin = this.isWriting ? 'own' : isLoad(this.node.store) ? 'load' : 'edit';
    change.isReply = observing;
    untracked(() => {
      const holder = this.describe(change);
      super.note(change);
      this.onNote?.(change, holder);
    });
  }

  /** Adds what a larger feed says of a change, and returns the container that holds its end. */
  protected describe(_change: C): unknown {
    return undefined;
  }

  catchUp(): void {
    if (!this.closed) this.node.store.pull();
  }

  takeWaiting(): C[] {
    listUnheard?.();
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

function omitsNothing(): boolean {
  return false;
}

class RowFeed extends OriginFeed<FedChange> implements DataFeed {
  /** For the changes that wait. */
  private moves: MoveFinder | undefined;

  constructor(
    node: PathNode,
    private readonly rule: KeyRule = ruleAt(node),
    readonly omits: DataFeed['omits'] = omitsNothing,
  ) {
    super(node);
  }

  protected override describe(change: FedChange): unknown {
    const holder = nameRows(change, this.node, this.rule);
    change.renames = currentRenames();
    if (!this.changes!.length) this.moves = undefined;
    if (change.isSplice) (this.moves ??= new MoveFinder()).note(change);
    return holder;
  }

  override deliverChanges(): void {
    this.catchUp();
    this.moves = undefined;
    super.deliverChanges();
  }
}

class RecordFeed extends RowFeed {
  private turns: TurnWatch | undefined;
  /** The time at which something other than a write to the view made it turn. */
  private turnedAt: number = -1;

  override start(callback: (changes: FedChange[]) => void, options: FeedOptions): this {
    super.start(callback, options);
    if (!this.closed) this.turns = new TurnWatch(this.node);
    return this;
  }

  override note(change: Change): void {
    this.noteTurn();
    super.note(change);
  }

  private noteTurn(): void {
    const turn = this.closed ? undefined : this.turns?.check();
    if (!turn) return;
    if (turn !== 'own') this.turnedAt = clock;
    super.note({ kind: 'notify', path: [], value: undefined, previous: undefined, turn } as Change);
  }

  protected override describe(change: FedChange): unknown {
    // The value of the record that a view has turned to is no edit of the last one.
    if (change.origin === 'edit' && this.turnedAt === clock && !change.path.length) change.origin = 'load';
    return super.describe(change);
  }

  override catchUp(): void {
    super.catchUp();
    this.noteTurn();
  }
}

/** Calls `callback` after each write or batch, as `onChange` does. It reads no value, so it causes no copying. */
export function followOrigins(
  view: Bindable<unknown>,
  callback: (changes: ChangeWithOrigin[]) => void,
  options: FeedOptions<ChangeWithOrigin> = {},
): Feed<ChangeWithOrigin> {
  return new OriginFeed(view._node).start(callback, options);
}

export function followChanges(
  view: Bindable<unknown>,
  callback: (changes: FedChange[]) => void,
  options: FeedOptions = {},
): Feed {
  return new RowFeed(view._node, options.rule, options.omits).start(callback, options);
}

export function followRecord(
  view: Bindable<unknown>,
  callback: (changes: FedChange[]) => void,
  options: FeedOptions = {},
): Feed {
  return new RecordFeed(view._node, options.rule, options.omits).start(callback, options);
}

/** Calls `hear` with each change as it is made, so that the writer is on the stack. `hear` must not write. */
export function hearWrites(view: Bindable<unknown>, hear: (change: ChangeWithOrigin) => void): Feed<ChangeWithOrigin> {
  return followOrigins(view, () => {}, { onNote: hear });
}
