export { bindField, type FieldOptions } from './bind-field';
export type { Codec } from './codec';
export { dateCodec } from './date-codec';
export { numberCodec } from './number-codec';
