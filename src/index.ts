export { BindableError, type ErrorCode } from './errors';
export type { Key, Path, PathInput, PathValue, TargetPath, ValidPath } from './path/types';
export type { Binding, LifetimeOptions } from './reactive/binding';
export { batch } from './reactive/queue';
export { Bindable } from './store/bindable';
export type { BindOptions, Change, ReadonlyBindable, StoreOptions, Target, TargetOf } from './store/types';
