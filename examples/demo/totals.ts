// What the products that were found are worth, by origin and in all. An edit adds up only its own row again.

import { groupBy } from 'bindable-ts';
import { bindList, bindText } from 'bindable-ts/dom';
import { counted, euros, find, stamp } from './page';
import { worthOf } from './product';
import { found } from './state';

const origins = groupBy(found, (product) => product.origin);

bindList(origins, find('#subtotals'), (origin) => {
  const [line, rows] = [stamp('#subtotal'), origin.get('rows')];
  bindText(origin, 'key', find('.origin', line));
  bindText(rows.count, find('.count', line), { transform: (count) => count.toLocaleString() });
  bindText(rows.sum(worthOf), find('.sum', line), { transform: euros });
  return line;
});

bindText(found.count, find('#count'), { transform: (count) => counted(count, 'product') });
bindText(found.sum(worthOf), find('#total'), { transform: euros });
