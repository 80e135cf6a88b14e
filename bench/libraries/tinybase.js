import { createQueries, createStore } from 'tinybase';

export function totals(rows, show) {
  const store = createStore();
  store.setTable('sales', Object.fromEntries(rows.map(({ id, ...cells }) => [id, cells])));
  const queries = createQueries(store).setQueryDefinition('regions', 'sales', ({ select, group }) => {
    select('region');
    select('total');
    group('total', 'sum');
  });
  // A group that has lost its rows has no cells left to say which it was.
  const regionByRow = new Map();
  function report(rowId) {
    const { region = regionByRow.get(rowId), total = 0 } = queries.getResultRow('regions', rowId);
    regionByRow.set(rowId, region);
    show(region, total);
  }
  for (const rowId of queries.getResultRowIds('regions')) report(rowId);
  queries.addResultRowListener('regions', null, (_queries, _name, rowId) => report(rowId));
  return { setRegion: (id, region) => store.setCell('sales', String(id), 'region', region) };
}
