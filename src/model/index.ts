export { DynamicValue } from './dynamic-value';
export { link } from './link';
export { observe } from './observe';
export { undoable, type UndoHistory, type UndoOptions } from './undoable';
