export { bindVirtualList, type VirtualList, type VirtualListOptions } from './bind-virtual-list';
