import { readFileSync } from 'node:fs';
import { job } from './job.js';

console.log(JSON.stringify(await job(readFileSync('public/scan.laz'), process.argv[2])));
