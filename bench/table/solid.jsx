// The keyed table in Solid, in its fastest form: a signal for each label rather than a store.

import { batch, createSelector, createSignal, For } from 'solid-js';
import { render } from 'solid-js/web';
import { makeRows } from './rows.js';

function makeRow(id, text) {
  const [label, setLabel] = createSignal(text);
  return { id, label, setLabel };
}

function Table() {
  const [rows, setRows] = createSignal([]);
  const [selected, select] = createSignal();
  const isSelected = createSelector(selected);

  const create = (count) => setRows(makeRows(count, makeRow));
  const append = () => setRows(rows().concat(makeRows(1000, makeRow)));
  const remove = (row) => setRows(rows().toSpliced(rows().indexOf(row), 1));
  const mark = (label) => `${label} !!!`;
  const update = () =>
    batch(() => {
      const all = rows();
      for (let i = 0; i < all.length; i += 10) all[i].setLabel(mark);
    });
  function swap() {
    const next = rows().slice();
    if (next.length < 999) return;
    [next[1], next[998]] = [next[998], next[1]];
    setRows(next);
  }

  // The compiler takes `row.id` for something that may change, and would watch it. A plain variable is written once.
  function renderRow(row) {
    const { id, label } = row;
    return (
      <tr class={isSelected(id) ? 'danger' : undefined}>
        <td class="col-md-1" textContent={id} />
        <td class="col-md-4">
          <a onClick={[select, id]} textContent={label()} />
        </td>
        <td class="col-md-1">
          <a onClick={[remove, row]}>
            <span class="glyphicon glyphicon-remove" aria-hidden="true" />
          </a>
        </td>
        <td class="col-md-6" />
      </tr>
    );
  }

  return (
    <div>
      <button id="run" onClick={[create, 1000]} textContent="Create 1,000 rows" />
      <button id="runlots" onClick={[create, 10_000]} textContent="Create 10,000 rows" />
      <button id="add" onClick={append} textContent="Append 1,000 rows" />
      <button id="update" onClick={update} textContent="Update every tenth row" />
      <button id="clear" onClick={() => setRows([])} textContent="Clear" />
      <button id="swaprows" onClick={swap} textContent="Swap two rows" />
      <table class="table">
        <tbody>
          <For each={rows()}>{renderRow}</For>
        </tbody>
      </table>
    </div>
  );
}

render(Table, document.getElementById('main'));
