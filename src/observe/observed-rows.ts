// An observed array, and its rows, can be changed with no write through the store. This tells a list of those changes.

import { isObject } from '../path/access';
import { tick } from '../reactive/queue';
import type { PathNode } from '../store/node';
import type { RowLog, RowWatch, WatchedRow } from '../store/roles';
import { valuesAbove } from './node-watch';
import { changesOf, Region, type Route } from './region';
import type { Mutation } from './sensors/sensor';
import type { WatchHost } from './watch-host';

export class ObservedRows implements RowWatch {
  private readonly region: Region = new Region((mutation) => this.hear(mutation), true);
  private readonly rows: WeakMap<object, WatchedRow> = new WeakMap();

  constructor(
    private readonly log: RowLog,
    private source: PathNode,
    private readonly host: WatchHost,
  ) {}

  open(source: PathNode): void {
    this.source = source;
    const tap = this.host.openRowTap(source, () => this.log.open(source, (change) => this.log.add(change)));
    tap.onClose(() => this.region.moveTo(undefined, []));
  }

  followArray(array: unknown[]): void {
    if (this.log.isOpen() && array !== this.region.top?.object) this.region.moveTo(array, valuesAbove(this.source));
  }

  follow(row: WatchedRow): void {
    if (isObject(row.item)) this.rows.set(row.item, row);
  }

  private hear(mutation: Mutation): void {
    const { region, source } = this;
    // The log's own observer hears a write through the store, but only for the row that its path names.
    const written = this.host.writtenBelow(source, mutation);
    if (mutation.sensor === region.top) {
      if (!written) this.add(mutation, [region.routeTo(mutation)!]);
      return;
    }
    const writtenRow = written && source.findChild(written[0])?.cached;
    const routes = region.routesFromRows(mutation).filter(({ from }) => from.object !== writtenRow);
    if (routes.length) this.add(mutation, routes);
  }

  private add(mutation: Mutation, routes: Route[]): void {
    const { region, log } = this;
    // The log may be read between two changes, which moves the region, so all are worked out first.
    const changes = routes.flatMap((route) => {
      if (route.from === region.top) return changesOf(mutation, route);
      const entry = this.rows.get(route.from.object);
      // A row that the list has yet to take in is named by its position.
      if (entry?.item !== route.from.object) return changesOf(mutation, region.extend(route, region.top!));
      return changesOf(mutation, route).map((change) => ({ ...change, entry }));
    });
    tick(this.source);
    for (const change of changes) log.add(change);
  }
}
