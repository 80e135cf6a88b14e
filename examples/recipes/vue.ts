import type { Bindable, ReadonlyBindable } from 'bindable-ts';
import { customRef, onScopeDispose, type Ref } from 'vue';

export function useStore<T>(store: Bindable<T>): Ref<T>;
export function useStore<T>(store: ReadonlyBindable<T>): Readonly<Ref<T>>;
export function useStore<T>(store: ReadonlyBindable<T>): Ref<T> {
  return customRef((track, trigger) => {
    onScopeDispose(store.subscribe(() => trigger(), { immediate: false }));
    return {
      get: () => (track(), store.value),
      set: (value) => (store as Bindable<T>).update(value), // A read-only store throws READ_ONLY.
    };
  });
}
