export { bindTo, fromObservable, type FromObservableOptions } from './incoming';
export { into } from './into';
export { toObservable } from './to-observable';
