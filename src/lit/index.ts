export { each } from './each';
export { field } from './field';
export { Tracked } from './tracked';
