import { autorun, configure, observable, reaction } from 'mobx';
import { mutableJobs } from './mutable.js';

configure({ enforceActions: 'never' });

export const { leaf, table, dictionary } = mutableJobs({
  observable,
  shallow: (value) => observable({ value }, undefined, { deep: false }),
  watch: autorun,
});

export function deepModel(value) {
  const model = observable(value);
  return { model, listen: (callback) => reaction(() => model.rows.at(-1).total, callback) };
}

export function boundLength(value, target) {
  const model = observable(value);
  autorun(() => (target.text = model.rows.length));
  return model;
}
