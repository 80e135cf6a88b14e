export { bindAttribute, bindClass, bindText, type DisplayOptions } from './display/display';
export * from './field/index';
export * from './form/index';
export { bindList, type ListOptions } from './list/bind-list';
