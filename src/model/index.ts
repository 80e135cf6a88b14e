export { DynamicValue } from './dynamic-value';
export { link } from './link';
export { resource, type Resource, type ResourceOptions } from './resource';
export { bindWidget } from './widget/bind-widget';
export type { WidgetOptions } from './widget/types';
