// Stands in for the module by which Vaadin reports its use.

export function usageStatistics() {}
