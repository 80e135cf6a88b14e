// The same table twice. Each takes a <tbody>, and returns its operations.

import { Bindable, batch } from '../../dist/esm/index.js';
import { bindList, bindText } from '../../dist/esm/dom.js';

function makeRow(id) {
  makeRow.template ??= Object.assign(document.createElement('tr'), {
    innerHTML: '<td> </td><td> </td><td><button>Remove</button></td>',
  });
  const row = makeRow.template.cloneNode(true);
  row.firstChild.firstChild.data = id;
  return [row, row.childNodes[1].firstChild];
}

export function byHand(body) {
  let rows = [];
  const write = (index, label) => (rows[index].text.data = rows[index].item.label = label);
  return {
    create(items) {
      rows = items.map((item) => {
        const [element, text] = makeRow(item.id);
        text.data = item.label;
        return { item, text, element: body.appendChild(element) };
      });
    },
    write,
    updateTenth() {
      for (let i = 0; i < rows.length; i += 10) write(i, `${rows[i].item.label}!`);
    },
    swap(a, b) {
      const after = rows[b].element.nextSibling;
      body.insertBefore(rows[b].element, rows[a].element);
      body.insertBefore(rows[a].element, after);
      [rows[a], rows[b]] = [rows[b], rows[a]];
    },
    clear() {
      rows = [];
      body.textContent = '';
    },
  };
}

export function bound(body) {
  const store = new Bindable([]);
  bindList(store, '', body, {
    key: (item) => item.id,
    render(item) {
      const [element, text] = makeRow(item.get('id'));
      bindText(item, 'label', text);
      return element;
    },
  });
  return {
    create: (items) => store.update(items),
    write: (index, label) => store.set([index, 'label'], label),
    updateTenth: () =>
      batch(() => {
        for (let i = 0; i < store.get('length'); i += 10) store.modify([i, 'label'], (label) => `${label}!`);
      }),
    swap: (a, b) => store.modify((items) => items.with(a, items[b]).with(b, items[a])),
    clear: () => store.update([]),
  };
}
