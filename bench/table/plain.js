// The keyed table with no library. Each action changes exactly the nodes that it must.

import { makeRows } from './rows.js';

const main = document.getElementById('main');
main.innerHTML = `
  <button id="run">Create 1,000 rows</button>
  <button id="runlots">Create 10,000 rows</button>
  <button id="add">Append 1,000 rows</button>
  <button id="update">Update every tenth row</button>
  <button id="clear">Clear</button>
  <button id="swaprows">Swap two rows</button>
  <table class="table"><tbody></tbody></table>`;
const body = main.querySelector('tbody');
const template = document.createElement('tr');
template.innerHTML =
  '<td class="col-md-1"> </td><td class="col-md-4"><a> </a></td>' +
  '<td class="col-md-1"><a><span class="glyphicon glyphicon-remove" aria-hidden="true"></span></a></td>' +
  '<td class="col-md-6"></td>';

let rows = [];
let selected;

function addRow(id, label) {
  const element = template.cloneNode(true);
  const idCell = element.firstChild;
  const text = idCell.nextSibling.firstChild.firstChild;
  idCell.firstChild.data = id;
  text.data = label;
  body.appendChild(element);
  return { id, label, element, text };
}

function append(count) {
  rows = rows.concat(makeRows(count, addRow));
}

function clear() {
  rows = [];
  selected = undefined;
  body.textContent = '';
}

function create(count) {
  clear();
  append(count);
}

function update() {
  for (let i = 0; i < rows.length; i += 10) rows[i].text.data = rows[i].label += ' !!!';
}

function swap() {
  if (rows.length < 999) return;
  const [upper, lower] = [rows[1], rows[998]];
  const below = lower.element.nextSibling;
  body.insertBefore(lower.element, upper.element);
  body.insertBefore(upper.element, below);
  [rows[1], rows[998]] = [lower, upper];
}

function select(element) {
  if (selected) selected.className = '';
  (selected = element).className = 'danger';
}

function remove(element) {
  const index = rows.findIndex((row) => row.element === element);
  rows.splice(index, 1);
  element.remove();
}

const actions = {
  run: () => create(1000),
  runlots: () => create(10_000),
  add: () => append(1000),
  update,
  clear,
  swaprows: swap,
};
for (const [id, action] of Object.entries(actions)) document.getElementById(id).addEventListener('click', action);

body.addEventListener('click', ({ target }) => {
  const cell = target.closest('a')?.parentNode;
  if (cell) (cell.cellIndex === 1 ? select : remove)(cell.parentNode);
});
