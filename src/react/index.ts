export { useBindable } from './use-bindable';
export { useScope } from './use-scope';
