export { draft, type Draft, type DraftOptions } from './draft';
export { DynamicValue } from './dynamic-value';
export { link } from './link';
export { observe } from './observe';
export { resource, type Resource, type ResourceOptions } from './resource';
export { undoable, type UndoHistory, type UndoOptions } from './undoable';
