import { readGeometry } from 'clipspace/io';
import './threads.js';
import { job } from './job.js';

globalThis.readGeometry = readGeometry;
globalThis.run = async (backend) => job(await (await fetch('/scan.laz')).blob(), backend);
