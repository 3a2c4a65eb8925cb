import type { UpAxis } from '../../camera/types.js';
import { atMost, object, oneOf, whole } from '../../core/check.js';
import { bad, invalid } from '../../core/errors.js';
import { checkGeometry, placeOf } from '../../core/geometry.js';
import type { Geometry, Points } from '../../core/types.js';
import type { Scalar } from '../bytes/scalars.js';
import { claimName } from '../geometry/shared/attribute-names.js';
import type { Attributes, FileGeometry } from '../types.js';
import { type Bytes, newBytes, utf8 } from './bytes.js';
import { COUNT_DIGITS, checkChunk, type PointChunk, type RowEncoder, wholeFile } from './rows.js';
import { columnOf, columnsOf, putColumn, type Selection, scalarOfColumn, sourcesOf } from './selection.js';

export interface PlyOptions {
  /** 8-bit r, g, b for each visible point. Default: the geometry's own `attributes.color`, if it has one. */
  color?: Uint8Array | Uint8ClampedArray;
  /** The axis that points up, which a comment in the header then states. Default: the geometry's `up`, if any. */
  up?: UpAxis;
  /** Writes the geometry's other attributes too, after `index`. Default false. */
  keepAttributes?: boolean;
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
  /** Only their names and types count. */
  attributes?: Attributes;
  up?: UpAxis;
}

function ownColor(geometry: PlyChunk['geometry']): Uint8Array | undefined {
  return (geometry as Partial<FileGeometry>).attributes?.color;
}

/** @internal The layout that holds all of this chunk. */
function plyLayout({ geometry, color }: Pick<PlyChunk, 'geometry' | 'color'>): PlyLayout {
  return { wide: checkGeometry(geometry, false).wide, colored: (color ?? ownColor(geometry)) !== undefined };
}

/** An attribute's place in a row. */
interface Property {
  name: string;
  label: string;
  type: Scalar;
  offset: number;
}

/** The bytes of a row up to the end of its `index`. */
function fixedBytes({ wide, colored }: PlyLayout): number {
  return (wide ? 24 : 12) + (colored ? 3 : 0) + 4;
}

function propertiesOf(layout: PlyLayout): Property[] {
  const taken = new Set(['x', 'y', 'z', 'red', 'green', 'blue', 'index']);
  let end = fixedBytes(layout);
  return columnsOf(layout).map(([name, values]) => {
    const type = scalarOfColumn(name, values);
    end += type.size;
    // A header is words of ASCII.
    return { name, label: claimName(name.replace(/[^!-~]/g, '_') || '_', taken), type, offset: end - type.size };
  });
}

/** @internal */
export function plyEncoder(layout: PlyLayout): { header(count: number): Bytes; rows(chunk: Selection): Bytes } {
  if (layout.up !== undefined) oneOf(layout.up, 'options.up', ['y', 'z']);
  const properties = propertiesOf(layout);
  return { header: (count) => header(layout, properties, count), rows: (chunk) => rows(layout, properties, chunk) };
}

/** @internal The same, for results of `project` alone. */
export function projectedPlyEncoder(layout: PlyLayout): RowEncoder<PlyChunk> {
  const encoder = plyEncoder(layout);
  return {
    header: encoder.header,
    rows(chunk: PlyChunk): Bytes {
      checkChunk(chunk);
      return encoder.rows(layout.colored ? chunk : { ...chunk, color: undefined });
    },
  };
}

function typeName({ size, range }: Scalar): string {
  if (!range) return size === 4 ? 'float' : 'double';
  return `${range[0] < 0 ? '' : 'u'}${['char', 'short', 'int'][Math.log2(size)]}`;
}

function header({ wide, colored, up }: PlyLayout, properties: Property[], count: number): Bytes {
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
    ...properties.map(({ type, label }) => `property ${typeName(type)} ${label}`),
    'end_header\n',
  ];
  return utf8(lines.join('\n'));
}

function rows(layout: PlyLayout, properties: Property[], chunk: Selection): Bytes {
  const { wide, colored } = layout;
  const sources = sourcesOf(chunk);
  const { first = 0, geometry, color } = chunk;
  const stream = checkGeometry(geometry, false);
  const { positions } = stream;
  if (stream.wide && !wide) throw invalid('positions is a Float64Array, but the PLY file was begun in float32');
  if (color && !colored) throw bad('color', 'is given, but the file was begun without; set options.colored');
  const rgb = colored ? (color ?? columnOf(geometry, 'color')) : undefined;
  const last = sources.reduce((most, source) => Math.max(most, source), 0);
  atMost(whole(first, 'first') + last, 2 ** 32 - 1, 'the index of the last point');

  const size = wide ? 8 : 4;
  const stride = properties.reduce((sum, { type }) => sum + type.size, fixedBytes(layout));
  const bytes = newBytes(sources.length * stride);
  const view = new DataView(bytes.buffer);
  for (let row = 0; row < sources.length; row++) {
    const source = sources[row];
    let at = row * stride;
    for (let from = placeOf(stream, source), end = from + 3; from < end; from++, at += size) {
      if (wide) view.setFloat64(at, positions[from], true);
      else view.setFloat32(at, positions[from], true);
    }
    if (rgb) for (let from = 3 * (color ? row : source), end = from + 3; from < end; from++) bytes[at++] = rgb[from];
    view.setUint32(at, first + source, true);
  }
  for (const property of properties) putColumn({ bytes, stride, sources }, property, columnOf(geometry, property.name));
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
  const layout: PlyLayout = { ...plyLayout(chunk), up: options.up ?? (geometry as Partial<FileGeometry>).up };
  if (oneOf(options.keepAttributes, 'options.keepAttributes', [false, true])) {
    layout.attributes = (geometry as Partial<FileGeometry>).attributes;
  }
  return wholeFile(projectedPlyEncoder(layout), chunk);
}
