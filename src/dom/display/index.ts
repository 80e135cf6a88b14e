export { bindAttribute, bindClass, bindText, type DisplayOptions } from './display';
