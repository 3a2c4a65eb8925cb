import { atMost, attached, describe, typeOf, whole } from './check.js';
import { bad, grouped, invalid } from './errors.js';
import type { Copies } from './instances.js';
import { LIMITS } from './limits.js';
import { ScaledRecords } from './records.js';
import type { Geometry } from './types.js';

/** Vertices in the order that an operation reads them: through `indices`, if there are any. */
export interface Stream {
  positions: Float32Array | Float64Array;
  /** Whether `positions` is float64. */
  wide: boolean;
  stride: number;
  offset: number;
  vertexCount: number;
  indices: Uint16Array | Uint32Array | undefined;
  /** Either stands in for `positions`, which is then empty. */
  records?: ScaledRecords;
  copies?: Copies;
  length: number;
}

/** Element k, a point or a primitive, is the `corners` vertices of a stream from k × `step` on. */
export interface Topology {
  corners: 1 | 2 | 3;
  step: 1 | 2 | 3;
  noun: string;
}

export const POINT_LIST: Topology = { corners: 1, step: 1, noun: 'points' };
export const LINE_LIST: Topology = { corners: 2, step: 2, noun: 'segments' };
export const LINE_STRIP: Topology = { corners: 2, step: 1, noun: 'segments' };
export const TRIANGLE_LIST: Topology = { corners: 3, step: 3, noun: 'triangles' };

export function packedStream(positions: Float32Array | Float64Array): Stream {
  const length = positions.length / 3;
  const wide = positions.BYTES_PER_ELEMENT === 8;
  return { positions, wide, stride: 3, offset: 0, vertexCount: length, indices: undefined, length };
}

/** The stream's vertices in an array of their own, in its own precision. */
export function copyOf(stream: Stream): Stream {
  const positions = new (stream.wide ? Float64Array : Float32Array)(3 * stream.length);
  gather(stream, 0, stream.length, ZERO, positions, 0);
  return packedStream(positions);
}

/** Indices are read only if `indexed`; `checkIndices` checks their values. */
export function checkGeometry(geometry: Geometry | ScaledRecords, indexed: boolean): Stream {
  if (geometry instanceof ScaledRecords) {
    const { count } = geometry;
    if (!geometry.intact) throw bad('geometry.count', `is ${grouped(count)}, but there are fewer records`);
    return { ...packedStream(new Float64Array(0)), records: geometry, vertexCount: count, length: count };
  }
  const bare = ArrayBuffer.isView(geometry);
  const given = bare ? { positions: geometry } : geometry;
  const positions = given?.positions;
  const type = ArrayBuffer.isView(positions) ? positions[Symbol.toStringTag] : undefined;
  if (type !== 'Float32Array' && type !== 'Float64Array') {
    throw bare || typeOf(geometry) === 'Object'
      ? bad('positions', `is ${describe(positions)}; expected a Float32Array or a Float64Array`)
      : bad('geometry', `is ${describe(geometry)}; expected a Float32Array, a Float64Array or { positions }`);
  }
  attached(positions, 'positions');
  if (bare && positions.length % 3 !== 0) {
    throw bad('positions', `has ${grouped(positions.length)} numbers; expected a multiple of 3, packed x, y, z`);
  }
  const stride = given.stride === undefined ? 3 : whole(given.stride, 'geometry.stride', 3);
  const offset = given.offset === undefined ? 0 : whole(given.offset, 'geometry.offset');
  if (offset > positions.length && positions.length > 0) {
    throw bad('geometry.offset', `is ${grouped(offset)}, but positions has ${grouped(positions.length)} numbers`);
  }
  const fits = Math.max(0, Math.floor((positions.length - offset - 3) / stride) + 1);
  const vertexCount = given.count === undefined ? fits : whole(given.count, 'geometry.count');
  if (vertexCount > fits) {
    throw bad('geometry.count', `is ${grouped(vertexCount)}, but positions holds ${grouped(fits)} vertices`);
  }
  atMost(vertexCount, LIMITS.vertices, 'positions', 'the number of vertices');

  const indices = indexed ? given.indices : undefined;
  if (indices !== undefined) {
    if (!['Uint16Array', 'Uint32Array'].includes(typeOf(indices))) {
      throw bad('geometry.indices', `is ${describe(indices)}; expected a Uint16Array or a Uint32Array`);
    }
    attached(indices, 'geometry.indices');
    atMost(indices.length, LIMITS.vertices, 'geometry.indices', 'the number of indices');
  }
  const length = indices ? indices.length : vertexCount;
  return { positions, wide: type === 'Float64Array', stride, offset, vertexCount, indices, length };
}

/** Rejects a stream whose memory was transferred or shrunk since its check: what is gone would read as NaN. */
export function checkIntact({ positions, indices, records, stride, offset, vertexCount, length }: Stream): void {
  const short = records
    ? !records.intact
    : vertexCount > 0 && positions.length < offset + (vertexCount - 1) * stride + 3;
  if (!short && !(indices && indices.length < length)) return;
  throw invalid(`${short ? 'positions' : 'geometry.indices'} was detached or shrunk during the call; await it first`);
}

export function checkIndices({ indices, vertexCount, length }: Stream, first = 0, end = length): void {
  if (!indices) return;
  let i = first;
  // Four at a time, and with one branch, takes half as long. Any that is out of range sets the sign bit.
  for (const last = (vertexCount - 1) | 0; i + 4 <= end; i += 4) {
    const a = indices[i] | 0;
    const b = indices[i + 1] | 0;
    const c = indices[i + 2] | 0;
    const d = indices[i + 3] | 0;
    if ((a | b | c | d | (last - a) | (last - b) | (last - c) | (last - d)) < 0) break;
  }
  for (; i < end; i++) {
    if (indices[i] >= vertexCount) {
      throw bad(`geometry.indices[${i}]`, `is ${indices[i]}, but there are ${grouped(vertexCount)} vertices`);
    }
  }
}

/** How many elements a stream of `length` vertices makes. */
export function elementCount(length: number, indexed: boolean, { corners, step, noun }: Topology): number {
  if (length % step !== 0) {
    const what = `${grouped(length)} ${indexed ? 'indices' : 'vertices'}`;
    throw bad('geometry', `has ${what}, which is not a whole number of ${noun}; expected a multiple of ${step}`);
  }
  return Math.max(0, (length - corners) / step + 1);
}

/** How many vertices of a stream `count` elements cover. */
export function vertexSpan(count: number, { corners, step }: Topology): number {
  return count === 0 ? 0 : (count - 1) * step + corners;
}

/** Where the x of a stream's vertex `i` lies in its positions. */
export function placeOf({ indices, stride, offset }: Stream, i: number): number {
  return offset + (indices ? indices[i] : i) * stride;
}

/** Whether kernels can read the stream's own bytes. */
export function isPacked(stream: Stream): boolean {
  return !stream.wide && stream.stride === 3 && !stream.indices;
}

/** Packs `count` vertices of a stream into `out` from `at` on, less `origin`, which is subtracted in float64. */
export function gather(
  stream: Stream,
  first: number,
  count: number,
  origin: readonly number[],
  out: Float32Array | Float64Array,
  at: number,
): void {
  const { positions, indices, stride, offset } = stream;
  const computed = stream.records ?? stream.copies;
  if (computed) {
    computed.gather(first, count, origin, out, at);
    return;
  }
  const [x, y, z] = origin;
  for (let i = first, end = first + count; i < end; i++, at += 3) {
    const from = offset + (indices === undefined ? i : indices[i]) * stride;
    out[at] = positions[from] - x;
    out[at + 1] = positions[from + 1] - y;
    out[at + 2] = positions[from + 2] - z;
  }
}

export const ZERO: readonly number[] = [0, 0, 0];

export function finiteInFloat32(x: number, y: number, z: number): boolean {
  return Math.fround(x) * 0 + Math.fround(y) * 0 + Math.fround(z) * 0 === 0;
}
