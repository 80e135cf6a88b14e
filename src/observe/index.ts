export { bindable } from './bindable';
export { observe } from './observe';
