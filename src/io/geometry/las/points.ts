import { FLOAT64, floatFor, INT8, INT16, type Scalar, UINT8, UINT16 } from '../../bytes/scalars.js';
import type { AttributeArray } from '../../types.js';
import type { VertexChunk } from '../chunk.js';
import { claimName } from '../shared/attribute-names.js';
import { type Records, readColumn, readColumns } from '../shared/columns.js';
import type { ExtraField } from './extra-bytes.js';
import type { LasHeader } from './header.js';
import { FIRST_EXTENDED_FORMAT, LAYOUTS } from './layouts.js';
import type { LasRecords } from './records.js';

export type StandardField =
  { name: string; offset: number; type: Scalar } | { name: string; offset: number; firstBit: number; bits: number };

const WITHHELD = { offset: 15, legacyBit: 7, bit: 2 };

export const LEGACY_FIELDS: StandardField[] = [
  { name: 'intensity', offset: 12, type: UINT16 },
  { name: 'classification', offset: 15, firstBit: 0, bits: 5 },
  { name: 'classification_flags', offset: 15, firstBit: 5, bits: 3 },
  { name: 'return_number', offset: 14, firstBit: 0, bits: 3 },
  { name: 'number_of_returns', offset: 14, firstBit: 3, bits: 3 },
  { name: 'scan_direction_flag', offset: 14, firstBit: 6, bits: 1 },
  { name: 'edge_of_flight_line', offset: 14, firstBit: 7, bits: 1 },
  { name: 'scan_angle_rank', offset: 16, type: INT8 },
  { name: 'user_data', offset: 17, type: UINT8 },
  { name: 'point_source_id', offset: 18, type: UINT16 },
  { name: 'withheld', offset: WITHHELD.offset, firstBit: WITHHELD.legacyBit, bits: 1 },
];

export const EXTENDED_FIELDS: StandardField[] = [
  { name: 'intensity', offset: 12, type: UINT16 },
  { name: 'classification', offset: 16, type: UINT8 },
  { name: 'classification_flags', offset: 15, firstBit: 0, bits: 4 },
  { name: 'return_number', offset: 14, firstBit: 0, bits: 4 },
  { name: 'number_of_returns', offset: 14, firstBit: 4, bits: 4 },
  { name: 'scanner_channel', offset: 15, firstBit: 4, bits: 2 },
  { name: 'scan_direction_flag', offset: 15, firstBit: 6, bits: 1 },
  { name: 'edge_of_flight_line', offset: 15, firstBit: 7, bits: 1 },
  { name: 'scan_angle', offset: 18, type: INT16 },
  { name: 'user_data', offset: 17, type: UINT8 },
  { name: 'point_source_id', offset: 20, type: UINT16 },
  { name: 'withheld', offset: WITHHELD.offset, firstBit: WITHHELD.bit, bits: 1 },
];

export async function* decodeRecords(
  batches: AsyncIterable<LasRecords>,
  names?: readonly string[],
): AsyncGenerator<VertexChunk, void> {
  for await (const batch of batches) yield decodePoints(batch, names);
}

/** Turns point records into columns: the positions, and the attributes in `names`, or else all. */
export function decodePoints({ header, bytes, count, first }: LasRecords, names?: readonly string[]): VertexChunk {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const records = { view, count, stride: header.recordLength, little: true };
  const { gpsTime, nir, color } = LAYOUTS[header.format];

  const attributes = new Map<string, AttributeArray>();
  const taken = new Set<string>();
  const offer = (name: string, read: () => AttributeArray): void => {
    taken.add(name);
    if (!names || names.includes(name)) attributes.set(name, read());
  };
  for (const field of header.format < FIRST_EXTENDED_FORMAT ? LEGACY_FIELDS : EXTENDED_FIELDS) {
    offer(field.name, () =>
      'type' in field ? readColumn(records, field) : readBits(records, field.offset, field.firstBit, field.bits),
    );
  }
  if (gpsTime) offer('gps_time', () => readColumn(records, { type: FLOAT64, offset: gpsTime }));
  if (nir) offer('nir', () => readColumn(records, { type: UINT16, offset: nir }));
  for (const field of header.extras) offer(claimName(field.name, taken), () => readExtra(records, field));

  const chunk: VertexChunk = {
    kind: 'vertices',
    first,
    positions: readPositions(records, header),
    attributes,
    up: 'z',
  };
  if (color && (!names || names.includes('color'))) {
    const channels = [color, color + 2, color + 4].map((offset) => ({ type: UINT16, offset }));
    chunk.color = readColumns(records, channels, UINT16);
  }
  return chunk;
}

/** The first record from `start` on that is flagged as withheld, or `count`. */
export function nextWithheld({ header, bytes, count }: LasRecords, start: number): number {
  const stride = header.recordLength;
  const mask = 1 << (header.format < FIRST_EXTENDED_FORMAT ? WITHHELD.legacyBit : WITHHELD.bit);
  let row = start;
  for (let at = start * stride + WITHHELD.offset; row < count && !(bytes[at] & mask); at += stride) row++;
  return row;
}

/** Whether any colour is above 255, which shows that the file uses all 16 bits. */
export function hasWideColor({ header, bytes, count }: LasRecords): boolean {
  const { color } = LAYOUTS[header.format];
  if (!color) return false;
  for (let row = 0, at = color, stride = header.recordLength; row < count; row++, at += stride) {
    if (bytes[at + 1] | bytes[at + 3] | bytes[at + 5]) return true;
  }
  return false;
}

function readPositions({ view, count, stride }: Records, { scale, offset }: LasHeader): Float64Array {
  const positions = new Float64Array(3 * count);
  const [scaleX, scaleY, scaleZ] = scale;
  const [x, y, z] = offset;
  for (let i = 0, at = 0; i < positions.length; i += 3, at += stride) {
    positions[i] = view.getInt32(at, true) * scaleX + x;
    positions[i + 1] = view.getInt32(at + 4, true) * scaleY + y;
    positions[i + 2] = view.getInt32(at + 8, true) * scaleZ + z;
  }
  return positions;
}

function readBits({ view, count, stride }: Records, offset: number, firstBit: number, bits: number): Uint8Array {
  const values = new Uint8Array(count);
  const mask = (1 << bits) - 1;
  for (let i = 0, at = offset; i < count; i++, at += stride) values[i] = (view.getUint8(at) >> firstBit) & mask;
  return values;
}

function readExtra(records: Records, field: ExtraField): AttributeArray {
  const { scale, shift, noData } = field;
  const isPlain = scale === 1 && shift === 0;
  if (isPlain && noData === undefined) return readColumn(records, field);
  const values = readColumns(records, [field], isPlain ? floatFor([field.type]) : FLOAT64);
  for (let i = 0; i < values.length; i++) values[i] = values[i] === noData ? Number.NaN : values[i] * scale + shift;
  return values;
}
