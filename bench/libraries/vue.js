import { ReactiveEffect, reactive, shallowRef } from '@vue/reactivity';
import { mutableJobs } from './mutable.js';

export const { leaf, table, dictionary } = mutableJobs({
  observable: reactive,
  shallow: shallowRef,
  watch(fn) {
    const effect = new ReactiveEffect(fn);
    effect.run();
    return () => effect.stop();
  },
});
