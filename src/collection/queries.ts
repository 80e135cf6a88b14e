export { compareBy, type CompareOptions } from './compare-by';
export { groupBy, type Group, type Groups } from './group-by';
export { indexOf } from './index-of';
export type { Comparator, LiveList, ReadonlyLiveList } from './list-types';
