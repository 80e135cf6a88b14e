import { createCollection, createLiveQueryCollection, sum } from '@tanstack/db';

export async function totals(rows, show) {
  let source;
  function send(type, values) {
    source.begin();
    for (const value of values) source.write({ type, value });
    source.commit();
  }
  function sync(given) {
    source = given;
    send('insert', rows);
    source.markReady();
  }
  const sales = createCollection({ getKey: (sale) => sale.id, sync: { sync } });
  const regions = createLiveQueryCollection((query) =>
    query
      .from({ sale: sales })
      .groupBy(({ sale }) => sale.region)
      .select(({ sale }) => ({ region: sale.region, total: sum(sale.total) })),
  );
  await regions.preload();
  const report = ({ type, value }) => show(value.region, type === 'delete' ? 0 : value.total);
  regions.subscribeChanges((changes) => changes.forEach(report), { includeInitialState: true });
  return { setRegion: (id, region) => send('update', [{ ...rows[id], region }]) };
}
