// Runs one job on one library, and prints the figure. Usage: node --expose-gc measure.js LIBRARY JOB OPTIONS

import * as jobs from './jobs/index.js';

const [name, job, json] = process.argv.slice(2);
const library = await import(`./libraries/${name}.js`);
const { rehearsal, ...options } = JSON.parse(json);
// Where two sizes are compared, the time to compile the code would hide how much longer the larger one takes.
if (rehearsal) await jobs[job](library, { ...options, ...rehearsal });
console.log(await jobs[job](library, options));
// A library's timers must not keep the process waiting.
process.exit();
