// The core's limits and thresholds. A minifier inlines the constants of a module that imports nothing.

/** How often a job may set itself off in one delivery before that is a cycle. */
export const MAX_LAPS = 100;

export const MAX_SEGMENTS = 256;

/** In one delivery of this many, weak bindings start to keep their sinks until the job ends. */
export const KEEP_EVERY = 127;

/** How many unused nodes a store may keep in any case, and how many more for each binding. */
export const BASE_SLACK = 2048;
export const SLACK_PER_USE = 4;
