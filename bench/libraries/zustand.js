import { subscribeWithSelector } from 'zustand/middleware';
import { createStore } from 'zustand/vanilla';
import { immutableJobs } from './immutable.js';

export const { leaf, table, snapshots } = immutableJobs((value) => {
  const store = createStore(subscribeWithSelector(() => value));
  return {
    get: store.getState,
    set: (next) => store.setState(next, true),
    select: (selector, listener) => store.subscribe(selector, listener, { fireImmediately: true }),
  };
});
