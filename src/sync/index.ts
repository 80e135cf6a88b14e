export { outbox } from './outbox';
export type { Edit, Outbox, OutboxOptions, Reply, RowState } from './types';
