export { whileConnected } from './connected/while-connected';
export * from './display/index';
export * from './field/index';
export * from './form/index';
export { bindList, type ListOptions } from './list/bind-list';
