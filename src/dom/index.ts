export type { Codec } from './codec';
export { dateCodec } from './date-codec';
export { bindField, type FieldOptions } from './bind-field';
export { bindForm, type FormBinding, type FormOptions } from './bind-form';
export { bindList, type ListOptions } from './bind-list';
export { numberCodec } from './number-codec';
export { bindAttribute, bindClass, bindText, type DisplayOptions } from './display';
