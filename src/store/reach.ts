/** How far to look below a node: only where identity changed, everywhere, or everywhere and distrusting objects. */
export const CHANGED = 0;
export const EVERYWHERE = 1;
export const MUTATED = 2;
export type Reach = typeof CHANGED | typeof EVERYWHERE | typeof MUTATED;
