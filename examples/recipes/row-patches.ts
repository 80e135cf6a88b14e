import { batch, upsert, type Collection } from 'bindable-ts';
import type { Observable, Subscription } from 'rxjs';

type Stock = { id: string; price: number; volume: number };
type Patch = Partial<Stock> & { id: string; isRemoved?: boolean };

export function feedStocks(stocks: Collection<Stock>, patches$: Observable<Patch[]>): Subscription {
  const apply = ({ isRemoved, ...fields }: Patch) => {
    const row = stocks.item(fields.id).value;
    if (!isRemoved) upsert(stocks, [{ price: 0, volume: 0, ...row, ...fields }]);
    else if (row) stocks.remove(fields.id);
  };
  return patches$.subscribe((patches) => batch(() => patches.forEach(apply), { load: true }));
}
