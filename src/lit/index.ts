export { field } from './field';
export { Tracked } from './tracked';
