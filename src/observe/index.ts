export { observe } from './observe';
