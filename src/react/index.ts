export { useBindable } from './use-bindable';
