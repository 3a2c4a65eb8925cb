import { grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { recordsPerBlock } from '../../bytes/limits.js';
import { checkNoMoreRecords, fixedRecords, hasMoreRecords } from '../shared/fixed-records.js';
import { IN_DEGREES } from '../shared/warnings.js';
import { type LasHeader, readHeader } from './header.js';
import { LAYOUTS } from './layouts.js';
import { compressedRecords } from './laz.js';
import type { LazReading } from './laz-ahead.js';

/** The next point records of a file, whole and uncompressed. */
export interface LasRecords {
  header: LasHeader;
  /** Valid until the next batch is asked for. May be the caller's memory: never write to it. */
  bytes: Uint8Array;
  count: number;
  /** The index in the file of the first, where it may not follow the batch before. */
  first?: number;
}

/** More than an empty chunk and the table of chunks take. */
const EMPTY_LAZ_BYTES = 256;

/** The records of a LAS or LAZ file, from its start. Yields at least once. */
export async function* lasRecords(reader: ByteReader, reading?: LazReading): AsyncGenerator<LasRecords, void> {
  const header = await readHeader(reader);
  const { count, recordLength: stride, pointsStart, pointsEnd } = header;
  const least = stride + (header.compressed ? EMPTY_LAZ_BYTES : 0);
  warnOfHeader(reader, header);
  // A writer fills in the count last, so one that was interrupted leaves 0.
  if (count === 0 && pointsEnd === Infinity) {
    await checkNoMoreRecords(reader, least, '0 points');
  }
  if (header.compressed && count > 0) {
    for await (const bytes of compressedRecords(reader, header, reading))
      yield { header, bytes, count: bytes.length / stride };
    return;
  }
  if (pointsStart + count * stride > pointsEnd) {
    throw reader.error('the header promises more points than fit before the extended records', pointsEnd);
  }
  for await (const bytes of plainRecords(reader, header)) yield { header, bytes, count: bytes.length / stride };
  if (await hasMoreRecords(reader, least, Math.min(pointsEnd, header.waveformStart))) {
    const problem = `the file seems to hold more than the ${grouped(count)} points that its header promises`;
    reader.warn(`${problem}, and the rest are not read; correct the header's count to get them`);
  }
}

async function* plainRecords(
  reader: ByteReader,
  { count, recordLength: stride }: LasHeader,
): AsyncGenerator<Uint8Array, void> {
  if (count > 0 && reader.canReadAhead(count * stride)) {
    return yield* reader.readAhead(count * stride, recordsPerBlock(stride) * stride);
  }
  for await (const { view, count: length } of fixedRecords(reader, { count, stride, little: true }, 'points')) {
    yield new Uint8Array(view.buffer, view.byteOffset, length * stride);
  }
}

export function warnOfHeader(reader: ByteReader, { inDegrees, format, recordLength, extras }: LasHeader): void {
  const { length, waveform } = LAYOUTS[format];
  const unread = extras.reduce((left, { type }) => left - type.size, recordLength - length);
  if (inDegrees) reader.warn(IN_DEGREES);
  if (waveform) reader.warn('waveforms are not read');
  if (unread > 0) reader.warn(`extra bytes that the file gives no type are not read: ${grouped(unread)} of each point`);
}
