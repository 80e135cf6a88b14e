import { autorun, configure, observable } from 'mobx';
import { mutableJobs } from './mutable.js';

configure({ enforceActions: 'never' });

export const { leaf, table, dictionary } = mutableJobs({
  observable,
  shallow: (value) => observable({ value }, undefined, { deep: false }),
  watch: autorun,
});
