export { devtools, type DevtoolsOptions } from './devtools';
