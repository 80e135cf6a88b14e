export type { LiveList, ReadonlyLiveList } from './list-types';
