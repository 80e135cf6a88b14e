import type { Bindable } from 'bindable-ts';
import { customRef, onScopeDispose, type Ref } from 'vue';

export function useStore<T>(store: Bindable<T>): Ref<T> {
  return customRef((track, trigger) => {
    onScopeDispose(store.subscribe(() => trigger(), { immediate: false }));
    return {
      get: () => (track(), store.value),
      set: (value) => store.update(value),
    };
  });
}
