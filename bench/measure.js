// Measures one library on one workload, and prints the figure. Usage: node --expose-gc measure.js LIBRARY WORKLOAD

import * as jobs from './jobs.js';
import { time } from './time.js';
import { workloads } from './workloads.js';

const [name, id] = process.argv.slice(2);
const { job, options } = workloads[id];
const prepared = await jobs[job](await import(`./libraries/${name}.js`), options);
console.log(prepared.bytes ?? (await time(prepared)));
