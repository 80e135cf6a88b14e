// The keyed table, written with the public API as the docs teach it.

import { Bindable, collection, matches } from 'bindable-ts';
import { bindClass, bindList, bindText } from 'bindable-ts/dom';

const SIZES = ['tiny', 'small', 'modest', 'large', 'enormous', 'narrow', 'wide'];
const COLOURS = ['amber', 'crimson', 'green', 'indigo', 'ochre', 'silver', 'teal', 'white'];
const THINGS = ['anchor', 'basket', 'candle', 'drum', 'kettle', 'ladder', 'mirror', 'saddle', 'window'];

let lastId = 0;
const pick = (words) => words[Math.floor(Math.random() * words.length)];
const makeRows = (count) =>
  Array.from({ length: count }, () => ({ id: ++lastId, label: `${pick(SIZES)} ${pick(COLOURS)} ${pick(THINGS)}` }));

const app = new Bindable({ rows: [], selected: null });
const rows = collection(app, 'rows');

const actions = {
  run: () => app.set('rows', makeRows(1000)),
  runlots: () => app.set('rows', makeRows(10_000)),
  add: () => rows.add(...makeRows(1000)),
  update: () =>
    app.modify('rows', (all) => all.map((row, i) => (i % 10 ? row : { ...row, label: `${row.label} !!!` }))),
  clear: () => app.set('rows', []),
  swaprows: () => app.modify('rows', (all) => (all.length > 998 ? all.with(1, all[998]).with(998, all[1]) : all)),
};

const main = document.querySelector('#main');
const buttons = Object.keys(actions).map((name) => `<button type="button" id="${name}">${name}</button>`);
main.innerHTML = `${buttons.join('')}<table class="table"><tbody></tbody></table>`;
for (const [name, action] of Object.entries(actions)) main.querySelector(`#${name}`).addEventListener('click', action);

const template = document.createElement('template');
template.innerHTML =
  '<tr><td class="col-md-1"></td><td class="col-md-4"><a> </a></td>' +
  '<td class="col-md-1"><a><span class="glyphicon glyphicon-remove" aria-hidden="true"></span></a></td>' +
  '<td class="col-md-6"></td></tr>';
const blankRow = document.importNode(template.content.firstChild, true);
const body = main.querySelector('tbody');

bindList(rows, body, (row) => {
  const element = blankRow.cloneNode(true);
  const idCell = element.firstChild;
  const { id } = row.value;
  idCell.textContent = id;
  bindText(row, 'label', idCell.nextSibling.firstChild.firstChild);
  bindClass(matches(app, 'selected', id), element, 'danger');
  return element;
});

body.addEventListener('click', ({ target }) => {
  const link = target.closest('a');
  if (!link) return;
  const id = Number(link.closest('tr').firstChild.textContent);
  if (link.firstElementChild) rows.remove(id);
  else app.set('selected', id);
});
