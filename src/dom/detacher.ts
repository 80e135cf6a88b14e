import type { Ref } from '../reactive/weak';

/** A cleanup that does not hold what it detaches. A binding holds its cleanup strongly, and so would hold elements. */
export function detacher(ref: Ref<{ detach(): void }>): () => void {
  return () => ref.deref()?.detach();
}
