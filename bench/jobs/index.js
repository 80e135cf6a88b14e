// A job is a function of a module of ../libraries and some options, and returns one figure.

export * from './app.js';
export * from './depth.js';
export * from './growth.js';
export * from './memory.js';
export * from './observe.js';
export * from './screens.js';
export * from './warm.js';
