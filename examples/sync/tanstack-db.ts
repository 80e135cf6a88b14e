import type { Collection as Table } from '@tanstack/db';
import { batch, onRows, scope, upsert, type Binding, type Collection, type RowChange } from 'bindable-ts';

/** Shows `table` in `list`, and makes a mutation of each edit. `onError` hears of one that was rolled back. */
export function editTable<Row extends { id: string }>(
  list: Collection<Row>,
  table: Table<Row, string>,
  onError: (error: unknown) => void,
): Binding {
  // TanStack DB adds fields of its own to a row, such as $synced.
  const withoutExtras = (row: Row) =>
    Object.fromEntries(Object.entries(row).filter(([name]) => name[0] !== '$')) as Row;

  function show(keys: string[]) {
    const rows = keys.flatMap((key) => table.get(key) ?? []).map(withoutExtras);
    const gone = keys.filter((key) => !table.has(key));
    batch(() => (list.remove(...gone), upsert(list, rows)), { load: true });
  }

  async function mutate({ key, item, previous }: RowChange<Row>) {
    const edit = (fields: object) => {
      for (const name in { ...previous, ...item }) {
        const value = item![name as keyof Row];
        if (value !== previous![name as keyof Row]) Object.assign(fields, { [name]: value });
      }
    };
    const mutation = !item ? table.delete(`${key}`) : previous ? table.update(item.id, edit) : table.insert(item);
    await mutation.isPersisted.promise;
  }

  return scope(() => {
    show([...list.keys.value.map(String), ...table.keys()]);
    // While a batch is being passed on, the table knows only some of it, so it is shown afterwards.
    const changes = table.subscribeChanges(
      (all) => queueMicrotask(() => edits.closed || show(all.map(({ key }) => key))),
      {
        includeInitialState: true,
      },
    );
    const edits = onRows(list, (all) => {
      for (const change of all) {
        if (change.isLoad || change.kind === 'move') continue;
        mutate(change).catch((error) => (edits.closed || show([`${change.key}`]), onError(error)));
      }
    });
    return () => changes.unsubscribe();
  });
}
