import { describe, object, typeOf, whole } from '../../core/check.js';
import { bad, grouped, invalid } from '../../core/errors.js';
import { checkGeometry } from '../../core/geometry.js';
import type { Geometry, Points } from '../../core/types.js';
import { type Scalar, scalarOf } from '../bytes/scalars.js';
import type { AttributeArray, FileGeometry } from '../types.js';
import { checkArray } from './rows.js';

/** Points to write, out of a geometry or a chunk of one. */
export interface Selection {
  geometry: Geometry | FileGeometry;
  /** Which vertices, such as what `project` gave. Default: all. */
  points?: Pick<Points, 'count' | 'sources'>;
  /** The index in the whole cloud of the geometry's first vertex. Default 0. */
  first?: number;
  /** 8-bit r, g, b for each point that is written, in place of the geometry's. */
  color?: Uint8Array | Uint8ClampedArray;
}

const COLOR_TYPES = ['Uint8Array', 'Uint8ClampedArray'];
const SCALARS = ['u1', 'i1', 'u2', 'i2', 'u4', 'i4', 'f4', 'f8'].map(scalarOf) as Scalar[];

/** Checks a selection, and gives the vertex of each row. */
export function sourcesOf(selection: Selection): Uint32Array {
  const { geometry, points, color } = object(selection, 'chunk');
  const { vertexCount } = checkGeometry(geometry, false);
  const count = points === undefined ? vertexCount : whole(object(points, 'points').count, 'points.count');
  if (color !== undefined) checkArray(color, 'options.color', COLOR_TYPES, 3 * count);
  if (!points) return new Uint32Array(count).map((_, row) => row);
  if ('weights' in points) throw invalid('points holds segments or triangles; expected a result of project');
  const { sources } = points;
  checkArray(sources, 'points.sources', ['Uint32Array'], count);
  for (let row = 0; row < count; row++) {
    if (sources[row] < vertexCount) continue;
    const problem = `points.sources[${row}] is ${grouped(sources[row])}, but geometry has ${grouped(vertexCount)} vertices`;
    throw invalid(`${problem}; expected a result of this geometry, with no view.instances`);
  }
  return sources;
}

/** The attributes but colour. */
export function columnsOf(geometry: Geometry | Partial<FileGeometry>): [string, AttributeArray][] {
  const entries = Object.entries((geometry as Partial<FileGeometry>).attributes ?? {});
  return entries.filter((entry): entry is [string, AttributeArray] => entry[0] !== 'color' && entry[1] !== undefined);
}

export function scalarOfColumn(name: string, values: AttributeArray | undefined): Scalar {
  const type = SCALARS.find(({ array }) => array.name === typeOf(values));
  if (!type) throw bad(`geometry.attributes.${name}`, `is ${describe(values)}; expected a typed array of numbers`);
  return type;
}

/** An attribute that has a value for each vertex. */
export function columnOf(geometry: Selection['geometry'], name: string): AttributeArray {
  const values = (geometry as Partial<FileGeometry>).attributes?.[name] as AttributeArray;
  const types = name === 'color' ? COLOR_TYPES : [scalarOfColumn(name, values).array.name];
  const length = (name === 'color' ? 3 : 1) * checkGeometry(geometry, false).vertexCount;
  checkArray(values, `geometry.attributes.${name}`, types, length);
  return values;
}

/** Writes the chosen values as `type`, from byte `at` of each row. One that the type would change is refused. */
export function putColumn(
  rows: { bytes: Uint8Array; stride: number; sources: Uint32Array },
  { name, type, offset }: { name: string; type: Scalar; offset: number },
  values: AttributeArray,
): void {
  const { bytes, stride, sources } = rows;
  const column = new type.array(sources.length);
  for (let row = 0; row < sources.length; row++) {
    const value = values[sources[row]];
    column[row] = value;
    if (column[row] === value || Object.is(column[row], value)) continue;
    throw bad(`geometry.attributes.${name}`, `holds ${value}, but the file was begun with it as ${type.array.name}`);
  }
  // Typed arrays are little-endian wherever WebAssembly runs.
  const raw = new Uint8Array(column.buffer);
  for (let from = 0, at = offset, { size } = type; from < raw.length; at += stride) {
    for (let i = 0; i < size; i++) bytes[at + i] = raw[from++];
  }
}
