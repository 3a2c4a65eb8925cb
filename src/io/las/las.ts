import { type ByteReader, endsEarly } from '../byte-reader.js';
import type { Chunk, Format } from '../chunk.js';
import { rowsPerBlock } from '../limits.js';
import { fixedString } from '../text.js';
import { type LasHeader, readHeader } from './header.js';
import { compressedRecords } from './laz.js';
import { decodePoints } from './points.js';

/** LAS 1.0 to 1.4. LAZ is the same records compressed, and COPC is LAZ in a particular order. */
export const las: Format = {
  label: 'LAS, LAZ',
  matches: (start) => fixedString(start, 0, 4) === 'LASF',
  read,
};

async function* read(reader: ByteReader): AsyncGenerator<Chunk, void> {
  const header = await readHeader(reader);
  if (header.count === 0) {
    yield decodePoints(header, new Uint8Array(0));
    return;
  }
  const blocks = header.compressed ? compressedRecords(reader, header) : plainRecords(reader, header);
  for await (const records of blocks) yield decodePoints(header, records);
}

async function* plainRecords(reader: ByteReader, header: LasHeader): AsyncGenerator<Uint8Array, void> {
  const { count, recordLength, pointsStart, pointsEnd } = header;
  const rowsBefore = (end: number): number => Math.floor((end - pointsStart) / recordLength);
  if (reader.size !== undefined && rowsBefore(reader.size) < count) {
    throw reader.endError(endsEarly(count, rowsBefore(reader.size), 'points'));
  }
  if (rowsBefore(pointsEnd) < count) {
    throw reader.error('the header promises more points than fit before the extended records', pointsEnd);
  }
  for (let done = 0; done < count; ) {
    const rows = Math.min(count - done, rowsPerBlock(recordLength));
    if (!(await reader.fill(rows * recordLength))) {
      throw reader.endError(endsEarly(count, rowsBefore(reader.position + reader.bytes.length), 'points'));
    }
    yield reader.bytes.subarray(0, rows * recordLength);
    reader.advance(rows * recordLength);
    done += rows;
  }
}
