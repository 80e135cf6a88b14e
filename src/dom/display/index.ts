export { bindWhen, type WhenOptions } from './bind-when';
export { bindAttribute, bindClass, bindText, type DisplayOptions } from './display';
