export { watchProperties } from '../observe/watch-properties';
