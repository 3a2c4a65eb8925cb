// A BufferGeometry as a Geometry, on the same memory wherever the engine can read it.
import { describe, typeOf, whole } from '../core/check.js';
import { bad, grouped } from '../core/errors.js';
import { LINE_LIST, LINE_STRIP, POINT_LIST, type Topology, TRIANGLE_LIST } from '../core/geometry.js';
import type { View } from '../core/types.js';
import { onHost } from './refuse.js';
import { type Attribute, type Drawable, is } from './types.js';

export interface Vertices {
  positions: Float32Array | Float64Array;
  stride: number;
  offset: number;
  count: number;
  indices?: Uint16Array | Uint32Array;
}

export interface Drawn extends Pick<View, 'range'> {
  geometry: Vertices;
  topology: Topology;
  /** The vertices, or indices, of the whole primitives in the draw range. */
  start: number;
  end: number;
}

const POSITION = 'object.geometry.attributes.position';

export function drawnOf(object: Drawable): Drawn {
  const { attributes, index, drawRange } = object.geometry;
  const position = onHost(attributes.position, POSITION);
  if (is(position, 'InstancedBufferAttribute') || is(position.data, 'InstancedInterleavedBuffer')) {
    throw bad(POSITION, 'is an instanced attribute; expected one with a value for each vertex');
  }
  const vertices = Math.floor(position.count);
  const total = index ? onHost(index, 'object.geometry.index').count : vertices;
  const topology = topologyOf(object);
  const start = Math.min(whole(drawRange.start, 'object.geometry.drawRange.start'), total);
  const wanted = drawRange.count === Infinity ? total : whole(drawRange.count, 'object.geometry.drawRange.count');
  const length = Math.min(wanted, total - start);
  const end = start + length - (length % topology.step);
  const span = { topology, start, end };

  if (topology === POINT_LIST) {
    // Every operation counts these as points, so a range can keep three.js's numbers in `sources`.
    const range = start > 0 ? { first: start, count: end - start } : undefined;
    const geometry = index
      ? decode(position, end, (i) => (i < start ? 0 : vertexAt(index, i, vertices)))
      : verticesOf(position, 0, end);
    return { ...span, geometry, range };
  }
  // A range would count triangles in one operation and points in another, and run through all instances.
  const geometry = index
    ? { ...verticesOf(position, 0, vertices), indices: indicesOf(index, start, end) }
    : verticesOf(position, start, end);
  if (is(object, 'LineLoop') && end - start > 1) {
    const { indices } = geometry;
    const corner = (i: number): number => (indices ? indices[i] : i);
    geometry.indices = Uint32Array.from({ length: end - start + 1 }, (_, i) => corner(i % (end - start)));
  }
  return { ...span, geometry };
}

function topologyOf(object: Drawable): Topology {
  if (is(object, 'Mesh')) return TRIANGLE_LIST;
  if (is(object, 'LineSegments')) return LINE_LIST;
  return is(object, 'Line') ? LINE_STRIP : POINT_LIST;
}

function verticesOf(position: Attribute, start: number, end: number): Vertices {
  const { array, itemSize, data, offset = 0 } = position;
  if (itemSize < 3 || !['Float32Array', 'Float64Array'].includes(typeOf(array))) {
    return decode(position, end - start, (i) => start + i);
  }
  const stride = data?.stride ?? itemSize;
  const positions = array as Vertices['positions'];
  return { positions, stride, offset: end > start ? offset + start * stride : 0, count: end - start };
}

/** Copies through the attribute's own getters, which know its encoding. As in a shader, a missing component is 0. */
function decode(position: Attribute, count: number, vertexOf: (i: number) => number): Vertices {
  const { array, itemSize, normalized } = position;
  const exactInFloat32 = typeOf(array) === 'Float32Array' || (!normalized && array.byteLength <= 2 * array.length);
  const positions = new (exactInFloat32 ? Float32Array : Float64Array)(3 * count);
  for (let i = 0; i < count; i++) {
    const vertex = vertexOf(i);
    positions[3 * i] = position.getX(vertex);
    if (itemSize > 1) positions[3 * i + 1] = position.getY(vertex);
    if (itemSize > 2) positions[3 * i + 2] = position.getZ(vertex);
  }
  return { positions, stride: 3, offset: 0, count };
}

function vertexAt({ array }: Attribute, i: number, vertices: number): number {
  if (array[i] >= 0 && array[i] < vertices) return array[i];
  throw bad('object.geometry.index', `has ${array[i]} at ${grouped(i)}, but there are ${grouped(vertices)} vertices`);
}

function indicesOf({ array }: Attribute, start: number, end: number): Uint16Array | Uint32Array {
  if (!/^Uint(8|16|32)Array$/.test(typeOf(array))) {
    throw bad('object.geometry.index', `holds ${describe(array)}; expected unsigned integers`);
  }
  const indices = part(array as Uint16Array | Uint32Array, start, end);
  return typeOf(array) === 'Uint8Array' ? Uint16Array.from(indices) : indices;
}

/** The first `count` matrices of an `InstancedMesh`. */
export function instancesOf(object: Drawable): View['instances'] {
  if (!is(object, 'InstancedMesh')) return undefined;
  const field = 'object.instanceMatrix';
  const { array, itemSize, data, meshPerAttribute = 1 } = onHost(object.instanceMatrix, field);
  if (data || itemSize !== 16 || meshPerAttribute !== 1 || !/^Float(32|64)Array$/.test(typeOf(array))) {
    throw bad(field, 'is not 16 packed floats for each instance');
  }
  const count = whole(object.count, 'object.count');
  if (16 * count > array.length) {
    throw bad('object.count', `is ${grouped(count)}, but instanceMatrix holds ${grouped(array.length / 16)} matrices`);
  }
  return part(array as Float32Array | Float64Array, 0, 16 * count);
}

function part<T extends Uint16Array | Uint32Array | Float32Array | Float64Array>(
  array: T,
  start: number,
  end: number,
): T {
  return end - start === array.length ? array : (array.subarray(start, end) as T);
}
