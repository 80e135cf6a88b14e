export type { Schema } from '../schema';
