import { grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { UINT64 } from '../../bytes/scalars.js';
import { fixedString } from '../../text/characters.js';
import { isInDegrees, type SystemRecords } from './degrees.js';
import { type ExtraField, extraFields } from './extra-bytes.js';
import { LAYOUTS } from './layouts.js';
import { systemName } from './system-name.js';

/** The content of a variable-length record, and where it is in the file. */
export interface Vlr {
  view: DataView;
  start: number;
}

export interface LasHeader {
  format: number;
  recordLength: number;
  count: number;
  scale: number[];
  offset: number[];
  /** The bounds that the writer states, which may be wrong. */
  min: number[];
  max: number[];
  pointsStart: number;
  /** Where the extended records start, or Infinity. */
  pointsEnd: number;
  /** Where the waveforms of LAS 1.3 and 1.4 start, or Infinity. */
  waveformStart: number;
  inDegrees: boolean;
  systemName?: string;
  compressed: boolean;
  /** Whether it has the record that marks COPC. */
  copc?: boolean;
  laszip?: Vlr;
  extras: ExtraField[];
}

/** Offsets in the public header block. */
export const AT = {
  fileSourceId: 4,
  globalEncoding: 6,
  projectId: 8,
  version: 24,
  systemId: 26,
  software: 58,
  headerLength: 94,
  pointsStart: 96,
  vlrCount: 100,
  format: 104,
  recordLength: 105,
  legacyCount: 107,
  scale: 131,
  offset: 155,
  bounds: 179,
  waveformStart: 227,
  evlrStart: 235,
  evlrCount: 243,
  count: 247,
} as const;

const HEADER_BYTES = 227;
export const HEADER_BYTES_1_4 = 375;
const VLR_HEADER_BYTES = 54;
const COMPRESSED_BITS = 0xc0;

/** Reads and checks everything before the points, and leaves the reader at the first. `onRecord` is lent each record. */
export async function readHeader(reader: ByteReader, onRecord?: (bytes: Uint8Array) => void): Promise<LasHeader> {
  if (!(await reader.fill(HEADER_BYTES))) throw reader.endError('the file ends inside its header');
  const [major, minor] = reader.bytes.subarray(AT.version);
  if (major !== 1 || minor > 4)
    throw reader.error(`the LAS version is ${major}.${minor}; expected 1.0 to 1.4`, AT.version);
  const headerLength = reader.view().getUint16(AT.headerLength, true);
  const least = minor === 4 ? HEADER_BYTES_1_4 : HEADER_BYTES;
  if (headerLength < least) {
    throw reader.error(`the header has ${headerLength} bytes; LAS 1.${minor} needs ${least}`, AT.headerLength);
  }
  if (!(await reader.fill(headerLength))) throw reader.endError('the file ends inside its header');
  const view = reader.view();

  const format = view.getUint8(AT.format) & ~COMPRESSED_BITS;
  const layout = LAYOUTS[format];
  if (!layout) throw reader.error(`the point format is ${format}; expected 0 to 10`, AT.format);
  const recordLength = view.getUint16(AT.recordLength, true);
  if (recordLength < layout.length) {
    throw reader.error(`a point has ${recordLength} bytes; format ${format} needs ${layout.length}`, AT.recordLength);
  }
  const pointsStart = view.getUint32(AT.pointsStart, true);
  if (pointsStart < headerLength) throw reader.error('the points are said to start inside the header', AT.pointsStart);

  // Writers of 1.4 fill in either count, or both.
  const count = (minor === 4 && UINT64.get(view, AT.count, true)) || view.getUint32(AT.legacyCount, true);
  if (count > LIMITS.vertices) {
    const problem = `the header promises ${grouped(count)} points; the limit is ${grouped(LIMITS.vertices)}`;
    throw reader.error(problem, AT.count, 'limit-exceeded');
  }
  const evlrStart = minor === 4 && view.getUint32(AT.evlrCount, true) > 0 ? UINT64.get(view, AT.evlrStart, true) : 0;
  const hasWaveformStart = minor >= 3 && headerLength >= AT.waveformStart + UINT64.size;
  const waveformStart = hasWaveformStart ? UINT64.get(view, AT.waveformStart, true) : 0;
  const [max, min] = [0, 8].map((side) => [0, 16, 32].map((axis) => view.getFloat64(AT.bounds + axis + side, true)));
  const scale = readTriple(reader, AT.scale, 'scale');
  const offset = readTriple(reader, AT.offset, 'offset');

  reader.advance(headerLength);
  const { laszip, copc, extraBytes, ...system } = await readVlrs(
    reader,
    view.getUint32(AT.vlrCount, true),
    pointsStart,
    onRecord,
  );
  if (!(await reader.skip(pointsStart - reader.position))) throw reader.endError('the file ends before its points');
  return {
    format,
    recordLength,
    count,
    scale,
    offset,
    min,
    max,
    pointsStart,
    pointsEnd: evlrStart >= pointsStart ? evlrStart : Infinity,
    waveformStart: waveformStart >= pointsStart ? waveformStart : Infinity,
    inDegrees: isInDegrees(system, min, max),
    systemName: systemName(system),
    compressed: (view.getUint8(AT.format) & COMPRESSED_BITS) !== 0,
    laszip,
    copc,
    extras: extraBytes ? extraFields(extraBytes.view, layout.length, recordLength) : [],
  };
}

function readTriple(reader: ByteReader, start: number, what: 'scale' | 'offset'): number[] {
  return ['x', 'y', 'z'].map((axis, i) => {
    const value = reader.view().getFloat64(start + 8 * i, true);
    if (!Number.isFinite(value)) throw reader.error(`the ${axis} ${what} is ${value}`, start + 8 * i);
    return value;
  });
}

interface Vlrs extends SystemRecords {
  laszip?: Vlr;
  copc?: boolean;
  extraBytes?: Vlr;
}

async function readVlrs(
  reader: ByteReader,
  count: number,
  end: number,
  onRecord?: (bytes: Uint8Array) => void,
): Promise<Vlrs> {
  const found: Vlrs = {};
  // A count that is too high is a known fault of writers, and harmless: the points' offset says where records stop.
  for (let i = 0; i < count && reader.position + VLR_HEADER_BYTES <= end; i++) {
    if (!(await reader.fill(VLR_HEADER_BYTES))) throw reader.endError('the file ends inside a variable-length record');
    const user = fixedString(reader.bytes, 2, 16);
    const id = reader.view().getUint16(18, true);
    const length = VLR_HEADER_BYTES + reader.view().getUint16(20, true);
    if (reader.position + length > end)
      throw reader.error('a variable-length record runs into the points', reader.position);
    if (!(await reader.fill(length))) throw reader.endError('the file ends inside a variable-length record');

    onRecord?.(reader.bytes.subarray(0, length));
    const content = (): Vlr => ({
      view: new DataView(reader.bytes.slice(VLR_HEADER_BYTES, length).buffer),
      start: reader.position + VLR_HEADER_BYTES,
    });
    if (user === 'laszip encoded' && id === 22204) found.laszip = content();
    if (user === 'copc' && id === 1) found.copc = true;
    if (user === 'LASF_Spec' && id === 4) found.extraBytes = content();
    if (user === 'LASF_Projection' && id === 2112) found.wkt = content().view;
    if (user === 'LASF_Projection' && id === 34735) found.geoKeys = content().view;
    reader.advance(length);
  }
  return found;
}
