export { readChunks, readGeometry } from './read.js';
export type {
  AttributeArray,
  Attributes,
  FileFormat,
  FileGeometry,
  FileSource,
  GeometryChunk,
  ReadOptions,
} from './types.js';
