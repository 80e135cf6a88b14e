export { devtools, type DevtoolsOptions } from './devtools';
export { trace, type TracedWrite, type TraceOptions } from './trace';
