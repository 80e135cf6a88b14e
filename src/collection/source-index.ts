import { takeBack } from '../data/take-back';
import type { KeyRule } from '../data/keys';
import { fail } from '../errors';
import { isObject } from '../path/access';
import type { Key } from '../path/types';
import { clock, delivery, type ErrorHandler } from '../reactive/queue';
import { track, untracked, type Link } from '../reactive/tracking';
import { tidyAfter, type Ref } from '../reactive/weak';
import { EMPTY, Failure, isFailure } from '../store/failure';
import type { PathNode } from '../store/node';
import type { RowWatch } from '../store/roles';
import type { Change } from '../store/types';
import { InstanceRows } from './instance-rows';
import type { ItemStore } from './item';
import { KeyedEntries, type EntryListener } from './keyed-entries';
import { List } from './list';
import { isDirect, Log, type LoggedChange } from './log';
import type { Entry, Sequence } from './sequence';

/** Item stores that must hear when their items change. */
export interface Audience {
  /** Calls `visit` with the stores of one key. */
  withKey(key: Key, visit: (store: ItemStore) => void): void;
  withAll(visit: (store: ItemStore) => void): void;
  /** Lists the stores of one key under another. */
  rename(from: Key, to: Key): void;
}

/** Where an item is in the array. */
interface Found {
  item: unknown;
  position?: number;
}

const doubt = (store: ItemStore): void => store.doubt();

/**
 * The first list of a collection: all items of the array, in order. It replays the log, and compares the whole array only
 * when that was replaced. It reads the array without handing it out, so that a write to one item does not copy it.
 *
 * While item stores are observed it is *eager* if it can be: it follows each write as it is made, and so wakes only the
 * stores of that item. Otherwise a write casts doubt on them all, as it does on all paths of a computed.
 */
export class Index extends List implements EntryListener {
  readonly index: Index = this;
  readonly entries: KeyedEntries;
  readonly members: Sequence;
  readonly audiences: Set<Ref<Audience>> = new Set();
  /** Followers that catch up with each write once it has cast its doubt, so as to wake only some of their own. */
  readonly eagerFollowers: Set<{ catchUp(): void }> = new Set();
  private readonly log: Log = new Log();
  private readonly rowWatch: RowWatch;
  /** The audiences, during a run. */
  private listening: Audience[] = [];
  private isRefilling: boolean = false;
  private followedAt: number = Infinity;
  /** Whether an item has been changed in place since then. */
  private isMutated: boolean = false;
  /** While a key is missing or taken: what can be found all the same, so that items go on working and can mend it. */
  private salvaged: Map<Key, Found> | undefined;

  constructor(
    public source: PathNode,
    readonly rule: KeyRule,
    placesPrimitives: boolean = false,
  ) {
    super();
    this.entries = new KeyedEntries(rule.rows().reader, source, this, placesPrimitives);
    this.members = this.entries.order;
    this.rowWatch = source.store.interceptor?.watchRows(this.log, source) ?? new InstanceRows(this.log, source);
    this.handleError = source.store.handleError;
    tidyAfter(this, this.log);
  }

  slots(): number {
    return this.entries.slots;
  }

  /** The present key of the row that has or had this one. */
  resolve(key: Key): Key {
    const formerKeys = this.entries.renamer?.formerKeys;
    if (!formerKeys || formerKeys.isEmpty) return key;
    this.pull();
    return formerKeys.resolve(key);
  }

  /** The item with this key as of now. */
  lookUp(key: Key): Found | Failure | undefined {
    const failure = this.pull();
    return !failure ? this.entries.byKey.get(key) : this.salvaged ? this.salvaged.get(key) : failure;
  }

  /** The position of the item that has or had this key, or -1. Throws if the array cannot be read. */
  positionOf(key: Key): number {
    const found = this.lookUp(key) ?? this.lookUp(this.resolve(key));
    if (isFailure(found)) throw found.error;
    return !found ? -1 : (found.position ?? this.members.indexOf(found as Entry));
  }

  private isEager(): boolean {
    return this.log.isSignalling && !this.failure;
  }

  /** Called by the log after each write. */
  catchUp(): void {
    if (this.audiences.size && this.isEager() && this.pull()) this.doubtItems();
    for (const follower of this.eagerFollowers) follower.catchUp();
  }

  /** Whether the doubt that is being cast comes from a write to the array, so that `catchUp` will follow. */
  isAnnouncing(): boolean {
    return this.isEager() && this.doubtedIn === delivery;
  }

  override invalidate(onError: ErrorHandler | undefined): Link | undefined {
    const isNews = this.doubtedIn !== delivery;
    const links = super.invalidate(onError);
    if (isNews && !this.isEager()) this.doubtItems();
    return links;
  }

  private doubtItems(): void {
    for (const audience of this.audiences) audience.deref()?.withAll(doubt);
  }

  override countUse(node: PathNode, change: number): void {
    const wasLive = this.live;
    super.countUse(node, change);
    // A log would keep a computed source live, so there it is open only while this is.
    // An observed array gets its own properties back when the log closes.
    if (this.live === wasLive || (this.log.isSignalling && (this.live || !this.source.store.interceptor))) return;
    if (this.live || this.log.isSignalling) this.mustRun = true;
    if (!this.live) this.log.tidy();
  }

  protected update(): void {
    const { log } = this;
    const source = (this.source = this.source.current());
    const value = isDirect(source) ? readInPlace(source) : source.handOut();
    log.isSignalling = isDirect(source) && !isFailure(value);
    if (log.isSignalling) track(log.signal, log.signal.cached);
    else track(source, source.handOut());

    const changes = this.failure ? undefined : log.take();
    // Assignments that nothing listened to may have changed any item.
    this.isMutated ||= source.mutatedAt > this.followedAt || (!changes && !!source.store.interceptor);
    if (!changes || isFailure(value)) log.tidy();
    if (!log.isOpen() && !isFailure(value) && (log.isSignalling || this.live)) this.rowWatch.open(source);
    this.salvaged = undefined;
    this.entries.expect(log.takeRenames());
    const array = itemsOf(value, source);
    this.rowWatch.followArray(array as unknown[]);
    for (const audience of this.audiences) this.listening.push(audience.deref() ?? NOBODY);
    try {
      untracked(() => (changes?.length && this.replay(changes, array)) || this.compare(array, changes));
    } finally {
      this.listening = [];
      this.isRefilling = false;
    }
    if (this.isMutated) this.mutatedAt = clock;
    this.isMutated = false;
    this.followedAt = clock;
  }

  /** Follows the writes one by one. Returns false if they do not fit, which leaves the entries valid but behind. */
  private replay(changes: LoggedChange[], array: readonly unknown[]): boolean {
    const { entries, members } = this;
    // Writes into an item wait until the end, when the entry's position is that of the array.
    const inner = new Map<Entry, Change[]>();
    this.isMutated ||= changes.some((change) => change.entry || change.kind === 'notify');
    try {
      for (const change of changes) {
        const { kind, path, value } = change;
        const position = path[0];
        if (!change.entry && (typeof position !== 'number' || position > members.size)) return false;
        const isSplice = !change.entry && path.length === 1 && (kind === 'add' || kind === 'delete');
        if (isSplice && (position as number) < members.size - +(kind === 'delete') && entries.goesByPosition)
          return false;
        if (isSplice && kind === 'add') {
          entries.insert(position as number, value);
          if ((position as number) < members.size - 1 && entries.goesByPosition) return false;
          continue;
        }
        const entry = change.entry ?? members.at(position as number);
        if (!entry) return false;
        if (change.entry || path.length > 1 || kind === 'notify') {
          const own = { kind, path: path.slice(change.entry ? 0 : 1), value, previous: change.previous };
          if (!inner.get(entry)?.push(own)) inner.set(entry, [own]);
        } else if (kind === 'delete') {
          entries.remove(entry);
        } else if (entries.replace(entry, value, position as number)) {
          this.changed(entry);
        }
        if (!change.entry && path.length === 1 && kind !== 'notify') inner.delete(entry);
      }
      for (const [entry, own] of inner) if (entry.version) this.followInner(entry, own, array);
    } catch {
      // A later write may have mended the key. If none has, comparing throws the error again.
      return false;
    }
    return true;
  }

  private followInner(entry: Entry, changes: Change[], array: readonly unknown[]): void {
    const position = this.members.indexOf(entry);
    const item = array[position];
    const node = this.source.findChild(position);
    // The item is handed out, to filters and item stores.
    if (node) node.isPrivate = false;
    const isNew = item !== entry.item;
    if (!this.entries.replace(entry, item, position)) return;
    this.touch(entry);
    // An assignment may also have given the item a new property or object to watch.
    if (isNew || changes.some(({ kind, value, previous }) => kind !== 'set' || isObject(value) || isObject(previous)))
      this.rowWatch.follow(entry);
    this.tell(entry.key, (store) =>
      changes.forEach((change, i) => store.replay(itemAfter(item, changes, i, store), change)),
    );
  }

  private compare(array: readonly unknown[], changes: LoggedChange[] | undefined): void {
    // A source that was only doubted has listed nothing, and may be as it was.
    if (changes && !changes.length && this.log.isSignalling) return;
    if (this.log.isSignalling) this.log.skippedAt = clock;
    for (let child = this.source.eldest; child; child = child.sibling) child.isPrivate = false;
    try {
      this.entries.match(array, this.isMutated);
    } catch (error) {
      this.salvaged = this.salvage(array);
      throw error;
    }
  }

  private salvage(array: readonly unknown[]): Map<Key, Found> {
    const found = new Map<Key, Found>();
    array.forEach((item, position) => {
      try {
        const key = this.entries.keyOf(item, position);
        // Of two items with one key, the one that had it first keeps it.
        if (!found.has(key) || this.entries.byKey.get(key)?.item === item) found.set(key, { item, position });
      } catch {
        // The list's own error reports an item that has no key.
      }
    });
    return found;
  }

  /** Hears that all entries are new. Followers then start afresh, so the journal need not list them. */
  refilled(): void {
    this.touchAll();
    this.isRefilling = true;
  }

  changed(entry: Entry): void {
    if (!this.isRefilling) this.touch(entry);
    this.rowWatch.follow(entry);
    if (this.listening.length) this.tell(entry.key, (store) => store.take(entry.item, this.isMutated));
  }

  moved(entry: Entry): void {
    this.touch(entry);
  }

  removed(entry: Entry): void {
    if (!this.isRefilling) this.touch(entry);
    this.rowWatch.follow(entry);
    // The key may be back before anyone looks, as it is after a move.
    this.tell(entry.key, (store) => store.lose());
  }

  renamed(entry: Entry, from: Key): void {
    this.touch(entry);
    for (const audience of this.listening) audience.rename(from, entry.key);
  }

  lostFormerKey(key: Key): void {
    this.tell(key, doubt);
  }

  private tell(key: Key, visit: (store: ItemStore) => void): void {
    for (const audience of this.listening) audience.withKey(key, visit);
  }
}

const NOBODY: Audience = { withKey() {}, withAll() {}, rename() {} };

/**
 * The item as one of its changes left it. The final `item` serves as well, unless a feed will look up the rows on that
 * change's path, and a later change may have moved them.
 */
function itemAfter(item: unknown, changes: Change[], index: number, store: ItemStore): unknown {
  const isInRow = changes[index].path.slice(0, -1).some((key) => typeof key === 'number');
  if (!isInRow || !store.listeners) return item;
  const later = changes.slice(index + 1);
  return later.some(({ kind, value }) => kind !== 'set' || isObject(value)) ? takeBack(item, later) : item;
}

/** The value at a node, which may be a private copy. */
function readInPlace(node: PathNode): unknown {
  try {
    return node.store.failure ?? node.readValue();
  } catch (error) {
    return new Failure(error);
  }
}

/** `null`, `undefined` and an empty store have no items. */
function itemsOf(value: unknown, source: PathNode): readonly unknown[] {
  if (value === EMPTY || value === null || value === undefined) return [];
  if (isFailure(value)) throw value.error;
  if (!Array.isArray(value)) fail('INVALID_PATH', source, 'the value is not an array; give the path of one');
  return value;
}
