import './threads.js';
import { job } from './job.js';

globalThis.run = async (backend) => job(await (await fetch('/scan.laz')).blob(), backend);
