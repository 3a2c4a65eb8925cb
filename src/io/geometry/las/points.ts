import { FLOAT64, floatFor, INT8, INT16, type Scalar, UINT8, UINT16 } from '../../bytes/scalars.js';
import type { AttributeArray } from '../../types.js';
import type { VertexChunk } from '../chunk.js';
import { claimName } from '../shared/attribute-names.js';
import { type Records, readColumn, readColumns } from '../shared/columns.js';
import type { ExtraField } from './extra-bytes.js';
import type { LasHeader } from './header.js';
import { FIRST_EXTENDED_FORMAT, LAYOUTS } from './layouts.js';
import type { LasRecords } from './records.js';

type StandardField =
  { name: string; offset: number; type: Scalar } | { name: string; offset: number; firstBit: number; bits: number };

const LEGACY_FIELDS: StandardField[] = [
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
  { name: 'withheld', offset: 15, firstBit: 7, bits: 1 },
];

const EXTENDED_FIELDS: StandardField[] = [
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
  { name: 'withheld', offset: 15, firstBit: 2, bits: 1 },
];

export async function* decodeRecords(batches: AsyncIterable<LasRecords>): AsyncGenerator<VertexChunk, void> {
  for await (const batch of batches) yield decodePoints(batch);
}

/** Turns point records into columns. */
export function decodePoints({ header, bytes, count }: LasRecords): VertexChunk {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const records = { view, count, stride: header.recordLength, little: true };
  const { gpsTime, nir, color } = LAYOUTS[header.format];

  const attributes = new Map<string, AttributeArray>();
  for (const field of header.format < FIRST_EXTENDED_FORMAT ? LEGACY_FIELDS : EXTENDED_FIELDS) {
    const values =
      'type' in field ? readColumn(records, field) : readBits(records, field.offset, field.firstBit, field.bits);
    attributes.set(field.name, values);
  }
  if (gpsTime) attributes.set('gps_time', readColumn(records, { type: FLOAT64, offset: gpsTime }));
  if (nir) attributes.set('nir', readColumn(records, { type: UINT16, offset: nir }));
  const taken = new Set(attributes.keys());
  for (const field of header.extras) attributes.set(claimName(field.name, taken), readExtra(records, field));

  const chunk: VertexChunk = { kind: 'vertices', positions: readPositions(records, header), attributes, up: 'z' };
  if (color) {
    const channels = [color, color + 2, color + 4].map((offset) => ({ type: UINT16, offset }));
    chunk.color = readColumns(records, channels, UINT16);
  }
  return chunk;
}

function readPositions({ view, count, stride }: Records, { scale, offset }: LasHeader): Float64Array {
  const positions = new Float64Array(3 * count);
  for (let i = 0, at = 0; i < positions.length; i += 3, at += stride) {
    positions[i] = view.getInt32(at, true) * scale[0] + offset[0];
    positions[i + 1] = view.getInt32(at + 4, true) * scale[1] + offset[1];
    positions[i + 2] = view.getInt32(at + 8, true) * scale[2] + offset[2];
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
