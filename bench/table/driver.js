// Clicks through an operation in the page, in three steps, so that only the middle one is timed.

import { checkRows, operations } from './operations.js';

const readRows = () =>
  Array.from(document.querySelector('tbody').rows, (element) => ({
    element,
    id: element.cells[0].textContent,
    label: element.cells[1].textContent,
    isSelected: element.classList.contains('danger'),
  }));

/** Each click is a task of its own. At the lowest priority, it comes after the tasks that the last click queued. */
const inTask = (run) => globalThis.scheduler.postTask(run, { priority: 'background' });

export async function press(id) {
  await inTask(() => document.getElementById(id).click());
  await inTask(() => {});
}

let operation, before, targets;

export async function prepare(name) {
  operation = operations[name];
  await press(operation.start);
  before = readRows();
  targets = operation.clicks(before);
  return targets.length;
}

export async function click() {
  for (const target of targets) await inTask(() => target.click());
  await inTask(() => {});
}

export function check() {
  checkRows(operation, before, readRows());
  before = targets = undefined;
}
