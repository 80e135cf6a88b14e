export { DynamicValue } from './dynamic-value';
export { link } from './link';
export { resource, type Resource, type ResourceOptions } from './resource';
