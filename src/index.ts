export { BindableError, type ErrorCode } from './errors';
export type { Key, Path, PathInput, PathValue, TargetPath, ValidPath } from './path/types';
export type { Binding, LifetimeOptions } from './reactive/binding';
export { batch } from './store/batch';
export { Bindable } from './store/bindable';
export type { BindOptions, Change, ReadonlyBindable, StoreOptions, Target, TargetOf } from './store/types';

export { effect } from './reactive/effect';
export { scope } from './reactive/scope';
export { untracked } from './reactive/tracking';
export { computed } from './store/computed';

export { collection } from './collection/collection';
export { keyOf } from './collection/key-of';
export { matches } from './collection/matches';
export { onRows, type RowChange } from './collection/on-rows';
export { rekey } from './collection/rekey';
export { turnsOf } from './collection/turns-of';
export { upsert } from './collection/upsert';
export { reconcile } from './collection/reconcile';
export { push, splice } from './collection/splice';
export type { Collection } from './collection/types';
export * from './collection/queries';

export * from './observe/index';
export { draft, type Draft, type DraftOptions } from './draft/draft';
export { undoable, type UndoHistory, type UndoOptions } from './undo/undoable';

export { clone } from './object/clone';
export { configure } from './object/configure';
export { getPath, listPaths, setPath } from './object/paths';

export * from './model/index';
