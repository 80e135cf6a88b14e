import { BTreeIndex, createCollection, createLiveQueryCollection, eq } from '@tanstack/db';
import { WINDOW } from '../jobs/data.js';

export async function ranking(rows, show) {
  let source;
  // Changes come from the collection's sync source, which spares them the cost of optimistic transactions.
  function send(type, values) {
    source.begin();
    values.forEach((value) => source.write({ type, value }));
    source.commit();
  }
  function sync(given) {
    source = given;
    send('insert', rows);
    source.markReady();
  }
  const orders = createCollection({
    getKey: (order) => order.id,
    sync: { sync },
    // With an index on the sorted field, it can fill a window without sorting every row.
    autoIndex: 'eager',
    defaultIndexType: BTreeIndex,
  });
  const largest = createLiveQueryCollection((query) =>
    query
      .from({ order: orders })
      .where(({ order }) => eq(order.isOpen, true))
      .orderBy(({ order }) => order.total, 'desc')
      .orderBy(({ order }) => order.id, 'asc')
      .limit(WINDOW),
  );
  const report = () => show(Array.from(largest.values(), (order) => order.id));
  await largest.preload();
  largest.subscribeChanges(report, { includeInitialState: true });
  return { setTotal: (i, total) => send('update', [{ ...rows[i], total }]) };
}

export * from './screens/tanstack-db.js';
