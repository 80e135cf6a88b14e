import { BehaviorSubject, distinctUntilChanged, map } from 'rxjs';
import { immutableJobs } from './immutable.js';

export const { leaf, table, snapshots } = immutableJobs((value) => {
  const subject = new BehaviorSubject(value);
  return {
    get: () => subject.value,
    set: (next) => subject.next(next),
    select(selector, listener) {
      const subscription = subject.pipe(map(selector), distinctUntilChanged()).subscribe(listener);
      return () => subscription.unsubscribe();
    },
  };
});
