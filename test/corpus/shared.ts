import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The folder given to `npm run test:corpus`. */
const folder = resolve(process.env.CLIPSPACE_CORPUS ?? '../shared');

export const dataPath = (name) => join(folder, 'data', name);
export const expected = (name) => JSON.parse(readFileSync(join(folder, 'expected', name), 'utf8'));
