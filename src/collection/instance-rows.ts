// A row that is a class instance is written in place, so a write by any other path of its store changes it too. This
// fills a list's log with the writes to its array, and with those.

import { isInstance } from '../path/access';
import type { PathNode } from '../store/node';
import type { RowLog, RowWatch, WatchedRow } from '../store/roles';
import type { Change } from '../store/types';

export class InstanceRows implements RowWatch {
  private instances: WeakMap<object, WatchedRow> | undefined;
  private isTapped: boolean = false;

  constructor(
    private readonly log: RowLog,
    private source: PathNode,
  ) {}

  open(source: PathNode): void {
    this.source = source;
    this.isTapped = false;
    this.log.open(source, (change) => this.log.add(change));
    if (this.instances) this.tapRoot();
  }

  followArray(): void {}

  follow(entry: WatchedRow): void {
    const { item } = entry;
    if ((item as object | undefined)?.constructor === Object || !isInstance(item)) return;
    (this.instances ??= new WeakMap()).set(item, entry);
    this.tapRoot();
  }

  private tapRoot(): void {
    if (this.isTapped || !this.log.isOpen()) return;
    this.isTapped = true;
    this.log.open(this.source.store, (change) => this.hearAtRoot(change));
  }

  private hearAtRoot(change: Change): void {
    const { path, kind } = change;
    let node: PathNode | undefined = this.source.store;
    // The instance that was written into is a parent of the path, or for `notify` may be at its end.
    for (let depth = 0; node && node !== this.source && depth < path.length + +(kind === 'notify'); depth++) {
      const entry = this.instances!.get(node.cached as object);
      if (entry && entry.item === node.cached) this.log.add({ ...change, path: path.slice(depth), entry });
      node = node.findChild(path[depth]);
    }
  }
}
