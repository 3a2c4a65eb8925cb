import type { ByteReader, Fail } from '../../bytes/byte-reader.js';
import { type FaceSink, Polygons, Strips } from '../shared/faces.js';
import type { Element } from './element.js';

export function faceSink(reader: ByteReader, element: Element, vertexCount: number, fail: Fail): FaceSink {
  return element.name === 'tristrips'
    ? new Strips(vertexCount, fail)
    : new Polygons(vertexCount, fail, (problem) => reader.warn(problem));
}
