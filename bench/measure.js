// Measures one library on one workload, and prints the figure. Usage: node --expose-gc measure.js LIBRARY JOB OPTIONS

import * as jobs from './jobs.js';
import { time } from './time.js';

const [name, job, options] = process.argv.slice(2);
const prepared = await jobs[job](await import(`./libraries/${name}.js`), JSON.parse(options));
console.log(prepared.bytes ?? (await time(prepared)));
// A library's timers must not keep the process waiting.
process.exit();
