// LAS from positions and attributes, which are first surveyed to learn what can hold them.
import { object, oneOf } from '../../../core/check.js';
import { bad, grouped } from '../../../core/errors.js';
import { checkGeometry, placeOf } from '../../../core/geometry.js';
import { commonType, FLOAT64, type Scalar, UINT16 } from '../../bytes/scalars.js';
import { DESCRIPTOR_BYTES, TYPES } from '../../geometry/las/extra-bytes.js';
import { FIRST_EXTENDED_FORMAT, LAYOUTS } from '../../geometry/las/layouts.js';
import { EXTENDED_FIELDS, LEGACY_FIELDS, type StandardField } from '../../geometry/las/points.js';
import type { FileGeometry } from '../../types.js';
import { type Bytes, concat, newBytes, utf8 } from '../bytes.js';
import { columnOf, columnsOf, putColumn, type Selection, scalarOfColumn, sourcesOf } from '../selection.js';
import { type FileEncoder, formatFor, type LasOptions, WIDEN } from './encoder.js';
import { checkStep, gridForBounds, gridForFiles, putCoordinate } from './grid.js';
import { isOfExtraBytes, LasFrame, putText } from './header.js';

type Geometries = Iterable<Selection['geometry']> | AsyncIterable<Selection['geometry']>;

interface Column {
  type: Scalar;
  low: number;
  high: number;
  whole: boolean;
}

interface Survey {
  min: number[];
  max: number[];
  colored: boolean;
  columns: Map<string, Column>;
}

const NAME_BYTES = 32;
/** As many descriptions as an ordinary record holds. */
const MOST_EXTRAS = 341;
/** What readers call standard fields. An extra one of such a name would hide that field, or be refused. */
const RESERVED = [
  ...[...LEGACY_FIELDS, ...EXTENDED_FIELDS].map(({ name }) => name).filter((name) => !name.startsWith('scan_angle')),
  ...'x y z red green blue gps_time nir synthetic key_point overlap bit_fields raw_classification'.split(' '),
];

async function survey(geometries: Geometries): Promise<Survey> {
  const [min, max] = [Infinity, -Infinity].map((end) => [end, end, end]);
  const columns = new Map<string, Column>();
  let colored = false;
  for await (const geometry of geometries) {
    const stream = checkGeometry(geometry, false);
    for (let vertex = 0; vertex < stream.vertexCount; vertex++) {
      const at = placeOf(stream, vertex);
      for (let axis = 0; axis < 3 && isPlaced(stream.positions, at); axis++) {
        min[axis] = Math.min(min[axis], stream.positions[at + axis]);
        max[axis] = Math.max(max[axis], stream.positions[at + axis]);
      }
    }
    colored ||= (geometry as Partial<FileGeometry>).attributes?.color !== undefined;
    for (const [name, values] of columnsOf(geometry)) {
      const type = scalarOfColumn(name, values);
      const before = columns.get(name) ?? { type, low: Infinity, high: -Infinity, whole: true };
      let { low, high, whole } = before;
      for (let i = 0; i < values.length; i++) {
        low = Math.min(low, values[i]);
        high = Math.max(high, values[i]);
        whole &&= Number.isInteger(values[i]);
      }
      columns.set(name, { type: commonType([before.type, type]), low, high, whole });
    }
  }
  return { min, max, colored, columns };
}

function isPlaced(positions: ArrayLike<number>, at: number): boolean {
  return Number.isFinite(positions[at]) && Number.isFinite(positions[at + 1]) && Number.isFinite(positions[at + 2]);
}

function holds(field: StandardField, { low, high, whole }: Column): boolean {
  const range = 'type' in field ? field.type.range : [0, 2 ** field.bits - 1];
  return !range || (whole && low >= range[0] && high <= range[1]);
}

/** A name of at most 32 bytes that is not `taken`, and then is. */
function extraName(name: string, taken: Set<string>): string {
  for (let n = 1; ; n++) {
    const suffix = n > 1 ? `_${n}` : '';
    const letters = [...name];
    while (utf8(letters.join('') + suffix).length > NAME_BYTES) letters.pop();
    const result = letters.join('') + suffix;
    if (taken.has(result.toLowerCase())) continue;
    taken.add(result.toLowerCase());
    return result;
  }
}

/**
 * A LAS 1.4 file, a chunk at a time. `geometries` is a first pass over all that may be written, such as `readChunks`
 * gives. An attribute goes to the LAS field of its name if that holds its every value, and else to extra bytes.
 */
export async function createLasEncoder(geometries: Geometries, options: LasOptions = {}): Promise<FileEncoder> {
  const { step, like, onWarning } = object(options, 'options');
  checkStep(step);
  if (like !== undefined && !Array.isArray(object(like, 'options.like').records)) {
    throw bad('options.like', 'has no records; expected what readLasMetadata gives');
  }
  if (!(Symbol.iterator in Object(geometries) || Symbol.asyncIterator in Object(geometries))) {
    throw bad('geometries', 'is not iterable; expected an array of geometries, or what readChunks gives');
  }
  const recolored = oneOf(options.colored, 'options.colored', [false, true]);
  const { min, max, colored, columns } = await survey(geometries);
  const grid = like && step === undefined ? gridForFiles([like]) : gridForBounds(min, max, step);
  const extended = like ? like.format >= FIRST_EXTENDED_FORMAT : !columns.has('scan_angle_rank');
  const has = { gpsTime: columns.has('gps_time'), nir: columns.has('nir'), color: colored || recolored };
  const format = formatFor({ extended, ...has });
  const layout = LAYOUTS[format];
  const standard = [
    ...(extended ? EXTENDED_FIELDS : LEGACY_FIELDS),
    ...(layout.gpsTime ? [{ name: 'gps_time', type: FLOAT64, offset: layout.gpsTime }] : []),
    ...(layout.nir ? [{ name: 'nir', type: UINT16, offset: layout.nir }] : []),
  ];

  const taken = new Set([...RESERVED, ...standard.map(({ name }) => name)]);
  const descriptors: Bytes[] = [];
  let stride = layout.length;
  const fields = Array.from(columns, ([name, column]): StandardField => {
    const field = standard.find((each) => each.name === name);
    if (field && holds(field, column)) return field;
    const label = extraName(name, taken);
    const why = field ? 'has values that its LAS field cannot hold' : 'is not a name that LAS leaves free';
    if (label !== name) onWarning?.(`${name} ${why}, so it is written to extra bytes as ${label}`);
    const descriptor = newBytes(DESCRIPTOR_BYTES);
    descriptor[2] = TYPES.indexOf(column.type) + 1;
    putText(descriptor, 4, NAME_BYTES, label);
    descriptors.push(descriptor);
    stride += column.type.size;
    return { name, type: column.type, offset: stride - column.type.size };
  });
  if (descriptors.length > MOST_EXTRAS) {
    throw bad('attributes', `need ${grouped(descriptors.length)} extra fields, and LAS has ${MOST_EXTRAS}; write PLY`);
  }
  const records = (like?.records ?? []).filter((record) => !isOfExtraBytes(record));
  if (descriptors.length > 0) {
    records.push({ user: 'LASF_Spec', id: 4, description: 'Extra Bytes', data: concat(descriptors), extended: false });
  }
  // LAS counts returns from 1, so a point that says nothing is the first of one.
  const lacks = (name: string): number => Number(!fields.some((field) => field.name === name && 'bits' in field));
  const returns = lacks('return_number') | (lacks('number_of_returns') << (extended ? 4 : 3));

  const frame = new LasFrame({ ...grid, format, recordLength: stride, records, like });
  let unplaced = 0;
  return {
    header: () => frame.header(),
    rows(chunk: Selection): Bytes {
      const sources = sourcesOf(chunk);
      const { geometry, color } = chunk;
      if (color && !layout.color) throw bad('color', 'is given, but the file was begun without; set options.colored');
      const stream = checkGeometry(geometry, false);
      const bytes = newBytes(sources.length * stride);
      const view = new DataView(bytes.buffer);
      for (const field of fields) {
        const values = columnOf(geometry, field.name);
        if ('type' in field) putColumn({ bytes, stride, sources }, field, values);
        else putBits({ bytes, stride, sources }, field, values);
      }
      const rgb = color ?? (colored ? columnOf(geometry, 'color') : undefined);
      let end = 0;
      for (let row = 0, at = 0; row < sources.length; row++, at += stride) {
        const place = placeOf(stream, sources[row]);
        if (!isPlaced(stream.positions, place)) continue;
        for (let axis = 0; axis < 3; axis++) putCoordinate(view, at, axis, stream.positions[place + axis], grid);
        bytes[at + 14] |= returns;
        for (let c = 0, from = 3 * (color ? row : sources[row]); rgb && c < 3; c++) {
          view.setUint16(at + (layout.color as number) + 2 * c, WIDEN * rgb[from + c], true);
        }
        if (end < at) bytes.copyWithin(end, at, at + stride);
        end += stride;
      }
      unplaced += sources.length - end / stride;
      return frame.tally(bytes.subarray(0, end));
    },
    trailer(): Bytes {
      if (unplaced > 0) onWarning?.(`LAS cannot hold points with no finite position: ${grouped(unplaced)} left out`);
      return frame.trailer();
    },
  };
}

function putBits(
  { bytes, stride, sources }: Parameters<typeof putColumn>[0],
  { name, offset, firstBit, bits }: Extract<StandardField, { bits: number }>,
  values: ArrayLike<number>,
): void {
  for (let row = 0, at = offset; row < sources.length; row++, at += stride) {
    const value = values[sources[row]];
    if ((value & (2 ** bits - 1)) !== value) {
      throw bad(`geometry.attributes.${name}`, `holds ${value}, but the file was begun with it in ${bits} bits`);
    }
    bytes[at] |= value << firstBit;
  }
}

/** The `points` of a geometry as LAS 1.4, or all of it if they are `undefined`. */
export async function writeLas(
  points: Selection['points'],
  geometry: Selection['geometry'],
  options: Omit<LasOptions, 'colored'> & Pick<Selection, 'color'> = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const { color } = object(options, 'options');
  const encoder = await createLasEncoder([geometry], { ...options, colored: color !== undefined });
  const rows = encoder.rows({ points, geometry, color });
  return concat([encoder.header(), rows, encoder.trailer()]);
}
