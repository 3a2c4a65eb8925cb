import type { ByteReader } from '../../bytes/byte-reader.js';
import { fixedString } from '../../text/characters.js';
import type { Chunk, Format } from '../chunk.js';
import { checkNoMoreRecords, fixedRecords } from '../shared/fixed-records.js';
import { readHeader } from './header.js';
import { compressedRecords } from './laz.js';
import { decodePoints } from './points.js';

/** More than an empty chunk and the table of chunks take. */
const EMPTY_LAZ_BYTES = 256;

/** LAS 1.0 to 1.4. LAZ is the same records compressed, and COPC is LAZ in a particular order. */
export const las: Format = {
  label: 'LAS, LAZ',
  names: ['las', 'laz'],
  up: 'z',
  matches: (start) => fixedString(start, 0, 4) === 'LASF',
  read,
};

async function* read(reader: ByteReader): AsyncGenerator<Chunk, void> {
  const header = await readHeader(reader);
  const { count, recordLength: stride, pointsStart, pointsEnd } = header;
  // A writer fills in the count last, so one that was interrupted leaves 0.
  if (count === 0 && pointsEnd === Infinity) {
    await checkNoMoreRecords(reader, stride + (header.compressed ? EMPTY_LAZ_BYTES : 0), '0 points');
  }
  if (header.compressed && count > 0) {
    for await (const { buffer, byteOffset, length } of compressedRecords(reader, header)) {
      const view = new DataView(buffer, byteOffset, length);
      yield decodePoints(header, { view, count: length / stride, stride, little: true });
    }
    return;
  }
  if (pointsStart + count * stride > pointsEnd) {
    throw reader.error('the header promises more points than fit before the extended records', pointsEnd);
  }
  for await (const records of fixedRecords(reader, { count, stride, little: true }, 'points'))
    yield decodePoints(header, records);
}
