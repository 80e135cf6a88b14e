import { demand, demandFunction } from '../errors';
import { isObject } from '../path/access';
import type { Key } from '../path/types';
import { unite, type Binding, type LifetimeOptions } from '../reactive/binding';
import { untracked } from '../reactive/tracking';
import { isLoading } from '../store/batch';
import { viewOf } from '../store/bindable';
import { followChanges, type FedChange } from '../store/feed';
import { Observer } from '../store/observer';
import { followLoads, type Follower } from '../store/origin';
import { bindCallback } from '../store/target';
import { lists } from './list';
import type { ReadonlyLiveList } from './list-types';
import { isSameItem, RowMirror, type RowDifference } from './row-mirror';
import { Index } from './source-index';

/** What one write or batch did to one row. */
export type RowChange<Item> = {
  /** The row's key. After a `'rekey'` it is the new one. */
  key: Key;
  /** Where the row is now. For a row that is gone, where it was. */
  index: number;
  /** Whether the change arrived as a load, so that nobody here edited anything. */
  isLoad: boolean;
} & (
  | { kind: 'add'; previousKey: undefined; item: Item; previous: undefined }
  | { kind: 'update' | 'move'; previousKey: undefined; item: Item; previous: Item }
  | { kind: 'remove'; previousKey: undefined; item: undefined; previous: Item }
  | { kind: 'rekey'; previousKey: Key; item: Item; previous: Item }
);

interface Found extends RowDifference {
  isLoad: boolean;
}

/** The rows that the feed's changes of one origin have named. */
class Named {
  isAll: boolean = false;
  readonly keys: Set<unknown> = new Set();

  has(key: Key): boolean {
    return this.isAll || this.keys.has(key);
  }
}

/** The origins of the changes since the last look. The source's store holds it. */
class Origins {
  private loaded: Named = new Named();
  private edited: Named = new Named();

  note({ origin, path, keys, previousKeys }: FedChange): void {
    const named = origin === 'load' ? this.loaded : this.edited;
    if (path.length && keys[0] !== null) named.keys.add(keys[0]).add(previousKeys[0]);
    else named.isAll = true;
  }

  /** Starts afresh, and returns the test for the rows until now. Where both may have changed a row, it counts as edited. */
  take(): (key: Key) => boolean {
    const { loaded, edited } = this;
    [this.loaded, this.edited] = [new Named(), new Named()];
    return (key) => loaded.has(key) && !edited.has(key);
  }
}

/** Gathers the changes of a batch. It looks at the rows at each edge of a load too, which keeps loads and edits apart. */
class Gatherer implements Follower {
  private readonly mirror: RowMirror;
  private found: Found[] = [];
  /** The last of `found` for each row, by its present key. */
  private readonly latest: Map<Key, Found> = new Map();

  constructor(
    private readonly index: Index,
    private readonly origins: Origins,
  ) {
    index.use();
    this.mirror = new RowMirror(index);
  }

  catchUp(): void {
    // While two rows have one key the list has no rows to show. It reports that itself, and the changes wait.
    if (this.index.pull()) return;
    const isLoaded = this.origins.take();
    for (const difference of this.mirror.look()) {
      this.add({ ...difference, isLoad: isLoading || isLoaded((difference.after ?? difference.before)!.key) });
    }
  }

  /** Joins a difference to the row's last one, if that has the same origin. */
  private add(next: Found): void {
    const { key } = (next.before ?? next.after)!;
    let last = this.latest.get(key);
    if (last?.isLoad === next.isLoad) {
      const hasMoved =
        last.hasMoved || next.hasMoved || (!last.after && last.before?.position !== next.after?.position);
      Object.assign(last, {
        after: next.after,
        item: next.item,
        hasMoved,
        hidesChange: last.hidesChange || next.hidesChange,
      });
    } else {
      this.found.push((last = next));
    }
    this.latest.delete(key);
    this.latest.set(next.after?.key ?? key, last);
  }

  take(): RowChange<unknown>[] {
    this.catchUp();
    const { found } = this;
    this.found = [];
    this.latest.clear();
    return found.flatMap((one) => this.describe(one) ?? []);
  }

  private describe(found: Found): RowChange<unknown> | undefined {
    const { before, after, isLoad } = found;
    const kind = kindOf(found);
    if (!kind) return undefined;
    const { key, position } = (after ?? before)!;
    const entry = after && this.index.entries.find(key);
    const index = entry ? this.index.members.indexOf(entry) : position;
    // A row that was written in place and has changed again since is shown as it was then.
    const item = after && entry?.item === found.item && !isSameItem(after.item, found.item) ? after.item : found.item;
    const previousKey = kind === 'rekey' ? before!.key : undefined;
    return { kind, key, previousKey, index, item, previous: before?.item, isLoad } as RowChange<unknown>;
  }
}

function kindOf({ before, after, hasMoved, hidesChange }: RowDifference): RowChange<unknown>['kind'] | undefined {
  if (!before || !after) return before ? 'remove' : after && 'add';
  if (before.key !== after.key) return 'rekey';
  if (hidesChange || !isSameItem(before.item, after.item)) return 'update';
  return hasMoved ? 'move' : undefined;
}

/**
 * Calls `callback` after each write or batch that changes a collection's rows, with the net change of each.
 *
 * @example
 * onRows(todos, (changes) => {
 *   for (const { kind, key, isLoad } of changes) if (kind === 'remove' && !isLoad) deleteOnServer(key);
 * });
 */
export function onRows<Item>(
  list: ReadonlyLiveList<Item>,
  callback: (changes: RowChange<Item>[]) => void,
  options: LifetimeOptions = {},
): Binding {
  const index = lists.get(list);
  demand(index instanceof Index, 'a collection, as collection(store, path) gives; a query is none');
  demandFunction(callback, 'the callback');
  demand(isObject(options), 'options, as in { owner, signal }');
  const { owner, signal } = options;
  return unite(signal, (add) => {
    const origins = new Origins();
    const gatherer = untracked(() => new Gatherer(index, origins));
    const deliver = (): unknown => {
      const changes = untracked(() => gatherer.take());
      return changes.length ? callback(changes as RowChange<Item>[]) : undefined;
    };
    const binding = bindCallback(new Observer(index), deliver, { owner, immediate: false });
    binding.onClose(followLoads(gatherer));
    add(binding);
    binding.onClose(noteOrigins(index, origins));
  });
}

// The store holds this feed, so it shares no scope with the callback. Returns the function that ends it.
function noteOrigins(index: Index, origins: Origins): () => void {
  const feed = followChanges(viewOf(index.source), () => {}, {
    rule: index.rule,
    onNote: (change) => origins.note(change),
  });
  return () => feed.unsubscribe();
}
