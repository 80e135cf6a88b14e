import { batch, onRows, scope, upsert, type Binding, type Collection } from 'bindable-ts';
import * as Y from 'yjs';

/** Keeps `list` in step with `shared`, a map of rows in which each row is a map of fields. */
export function shareRows<Row extends { id: string }>(list: Collection<Row>, shared: Y.Map<Y.Map<unknown>>): Binding {
  const here = Symbol('here');

  function show(keys: string[]) {
    const rows = keys.flatMap((key) => (shared.get(key)?.toJSON() as Row | undefined) ?? []);
    const gone = keys.filter((key) => !shared.has(key));
    batch(() => (list.remove(...gone), upsert(list, rows)), { load: true });
  }

  function write(row: Row, previous: Record<string, unknown> = {}) {
    const fields = shared.get(row.id) ?? shared.set(row.id, new Y.Map());
    // Only what was edited is written, so that a peer's edit of another field stays.
    for (const [name, value] of Object.entries(row)) if (value !== previous[name]) fields.set(name, value);
    for (const name of Object.keys(previous)) if (!(name in row)) fields.delete(name);
  }

  function hear(events: Y.YEvent<Y.AbstractType<unknown>>[], { origin }: Y.Transaction) {
    if (origin !== here) show(events.flatMap(({ path, keys }) => (path.length ? `${path[0]}` : [...keys.keys()])));
  }

  return scope(() => {
    show([...list.keys.value.map(String), ...shared.keys()]);
    onRows(list, (changes) =>
      shared.doc!.transact(() => {
        for (const { key, item, previous, isLoad } of changes) {
          if (isLoad) continue;
          if (item) write(item, previous);
          else shared.delete(`${key}`);
        }
      }, here),
    );
    shared.observeDeep(hear);
    return () => shared.unobserveDeep(hear);
  });
}
