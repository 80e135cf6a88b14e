export { formModel } from './form-model';
export type { Check, FormModel, FormModelOptions } from './types';
