import { grouped } from '../../../core/errors.js';
import { type ByteReader, endsEarly } from '../../bytes/byte-reader.js';
import { recordsPerBlock } from '../../bytes/limits.js';
import { FLOAT64, UINT8, UINT64 } from '../../bytes/scalars.js';
import type { VertexChunk } from '../chunk.js';
import { type Field, readColumns } from '../shared/columns.js';
import { type Assemble, assemblerOf, type NamedField } from '../shared/fields.js';
import { AT, COUNT_BYTES, LONGEST_TRACK, OBSERVATION_BYTES, POINT_BYTES } from './layout.js';

const FIELDS = [
  ...['x', 'y', 'z'].map((name, i) => ({ name, type: FLOAT64, offset: AT.position + FLOAT64.size * i })),
  ...['r', 'g', 'b'].map((name, i) => ({ name, type: UINT8, offset: AT.color + i })),
  { name: 'id', type: UINT64, offset: AT.id },
  { name: 'error', type: FLOAT64, offset: AT.error },
];

/** `points3D.bin`. The fixed parts of a block of points are gathered, and their tracks are passed over. */
export async function* readBinary(reader: ByteReader): AsyncGenerator<VertexChunk, void> {
  if (!(await reader.fill(COUNT_BYTES))) throw reader.endError('the file ends within its count of points');
  const total = UINT64.get(reader.view(), 0, true);
  reader.advance(COUNT_BYTES);
  const assemble = assemblerOf(FIELDS) as Assemble<NamedField & Field>;
  const block = new Uint8Array(Math.min(total, recordsPerBlock(POINT_BYTES)) * POINT_BYTES);
  const view = new DataView(block.buffer);
  let done = 0;
  do {
    const count = Math.min(total - done, block.length / POINT_BYTES);
    for (let at = 0; at < count * POINT_BYTES; at += POINT_BYTES, done++) {
      if (reader.bytes.length < POINT_BYTES && !(await reader.fill(POINT_BYTES))) {
        throw reader.endError(endsEarly(total, done, 'points'));
      }
      block.set(reader.bytes.subarray(0, POINT_BYTES), at);
      const track = UINT64.get(view, at + AT.trackLength, true);
      if (track > LONGEST_TRACK) {
        const problem = `a point is seen in ${grouped(track)} images; the limit is ${grouped(LONGEST_TRACK)}`;
        throw reader.error(problem, reader.position + AT.trackLength, 'limit-exceeded');
      }
      const size = POINT_BYTES + OBSERVATION_BYTES * track;
      if (size <= reader.bytes.length) reader.advance(size);
      else if (!(await reader.skip(size))) throw reader.endError(endsEarly(total, done, 'points'));
    }
    yield assemble((fields, type) => readColumns({ view, count, stride: POINT_BYTES, little: true }, fields, type));
  } while (done < total);
  if (await reader.fill(1)) {
    throw reader.error(`the file goes on after the ${grouped(total)} points that the header promises`, reader.position);
  }
}
