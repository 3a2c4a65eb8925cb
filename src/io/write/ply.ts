import type { UpAxis } from '../../camera/types.js';
import { object, oneOf } from '../../core/check.js';
import { grouped, invalid } from '../../core/errors.js';
import { checkGeometry, placeOf } from '../../core/geometry.js';
import type { Geometry, Points } from '../../core/types.js';
import type { FileGeometry } from '../types.js';
import { type Bytes, newBytes, utf8 } from './bytes.js';
import { COUNT_DIGITS, checkArray, checkChunk, type PointChunk, type RowEncoder, wholeFile } from './rows.js';

export interface PlyOptions {
  /** 8-bit r, g, b for each visible point. Default: the geometry's own `attributes.color`, if it has one. */
  color?: Uint8Array | Uint8ClampedArray;
  /** The axis that points up, which a comment in the header then states. Default: the geometry's `up`, if any. */
  up?: UpAxis;
}

export interface PlyChunk extends PointChunk, Pick<PlyOptions, 'color'> {
  /** What was projected. */
  geometry: Geometry | FileGeometry;
}

/** What every row of a file holds. */
export interface PlyLayout {
  /** Float64 positions. A float32 chunk may go into such a file, but not the reverse. */
  wide: boolean;
  colored: boolean;
  up?: UpAxis;
}

const COLOR_TYPES = ['Uint8Array', 'Uint8ClampedArray'];

function ownColor(geometry: PlyChunk['geometry']): Uint8Array | undefined {
  return (geometry as Partial<FileGeometry>).attributes?.color;
}

/** @internal The layout that holds all of this chunk. */
function plyLayout({ geometry, color }: Pick<PlyChunk, 'geometry' | 'color'>): PlyLayout {
  return { wide: checkGeometry(geometry, false).wide, colored: (color ?? ownColor(geometry)) !== undefined };
}

/** @internal */
export function plyEncoder(layout: PlyLayout): RowEncoder<PlyChunk> {
  if (layout.up !== undefined) oneOf(layout.up, 'options.up', ['y', 'z']);
  return { header: (count) => header(layout, count), rows: (chunk) => rows(layout, chunk) };
}

function header({ wide, colored, up }: PlyLayout, count: number): Bytes {
  const lines = [
    'ply',
    'format binary_little_endian 1.0',
    // The padding goes in a comment, where no reader minds it.
    `comment ${' '.repeat(COUNT_DIGITS - String(count).length)}clipspace`,
    ...(up ? [`comment up ${up}`] : []),
    `element vertex ${count}`,
    ...['x', 'y', 'z'].map((axis) => `property ${wide ? 'double' : 'float'} ${axis}`),
    ...(colored ? ['red', 'green', 'blue'] : []).map((channel) => `property uchar ${channel}`),
    'property uint index',
    'end_header\n',
  ];
  return utf8(lines.join('\n'));
}

function rows({ wide, colored }: PlyLayout, chunk: PlyChunk): Bytes {
  checkChunk(chunk);
  const { points, first, geometry, color } = chunk;
  const { count, sources } = points;
  const stream = checkGeometry(geometry, false);
  const { positions, vertexCount } = stream;
  if (stream.wide && !wide) throw invalid('positions is a Float64Array, but the PLY file was begun in float32');
  const rgb = colored ? (color ?? (ownColor(geometry) as Uint8Array)) : undefined;
  if (colored) {
    const [field, length] = color ? ['options.color', count] : ['geometry.attributes.color', vertexCount];
    checkArray(rgb as Uint8Array, field, COLOR_TYPES, 3 * length);
  }

  const size = wide ? 8 : 4;
  const bytes = newBytes(count * (3 * size + (colored ? 3 : 0) + 4));
  const view = new DataView(bytes.buffer);
  for (let row = 0, at = 0; row < count; row++, at += 4) {
    const source = sources[row];
    if (source >= vertexCount) {
      const problem = `points.sources[${row}] is ${grouped(source)}, but geometry has ${grouped(vertexCount)} vertices`;
      throw invalid(`${problem}; expected a result of this geometry, with no view.instances`);
    }
    for (let from = placeOf(stream, source), end = from + 3; from < end; from++, at += size) {
      if (wide) view.setFloat64(at, positions[from], true);
      else view.setFloat32(at, positions[from], true);
    }
    if (rgb) for (let from = 3 * (color ? row : source), end = from + 3; from < end; from++) bytes[at++] = rgb[from];
    view.setUint32(at, first + source, true);
  }
  return bytes;
}

/**
 * The visible points as binary PLY. `points` is what `project` gave for `geometry`. Each row has the point's original
 * position, in float64 if the geometry is, its colour if there is one, and its `index` in the geometry.
 */
export async function writePly(
  points: Points,
  geometry: Geometry | FileGeometry,
  options: PlyOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const chunk = { points, first: 0, geometry, color: object(options, 'options').color };
  const layout = { ...plyLayout(chunk), up: options.up ?? (geometry as Partial<FileGeometry>).up };
  return wholeFile(plyEncoder(layout), chunk);
}
