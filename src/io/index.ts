export { readGeometry } from './read.js';
export type { AttributeArray, Attributes, FileGeometry, FileSource, ReadOptions } from './types.js';
