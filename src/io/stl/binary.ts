import { grouped } from '../../core/errors.js';
import { type ByteReader, endsEarly } from '../byte-reader.js';
import { type Field, readColumns } from '../columns.js';
import { BLOCK_BYTES, rowsPerBlock } from '../limits.js';
import { FLOAT32 } from '../scalars.js';

const COUNT_AT = 80;
export const HEADER_BYTES = 84;
/** A normal, three corners, and two bytes that writers use as they like. */
const FACET_BYTES = 50;

/** Any four characters of text, taken as a count, make more than this; so does any float32 above 4e-34. */
const MOST_LIKELY_FACETS = 2 ** 27;
const FACETS_TO_SAMPLE = 64;

function readCorners(bytes: Uint8Array, count: number): Float32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const fields: Field[] = Array.from({ length: 9 }, (_, i) => ({ type: FLOAT32, offset: 12 + 4 * i }));
  return readColumns({ view, count, stride: FACET_BYTES, little: true }, fields, FLOAT32) as Float32Array;
}

/** There is no signature, so the count must fit the size; or, as in a stream, the first facets must be coordinates. */
export function looksBinary(start: Uint8Array, size: number | undefined): boolean {
  const present = Math.floor((start.length - HEADER_BYTES) / FACET_BYTES);
  if (present < 1) return false;
  const count = new DataView(start.buffer, start.byteOffset).getUint32(COUNT_AT, true);
  if (HEADER_BYTES + count * FACET_BYTES === size) return true;
  if (count === 0 || count > MOST_LIKELY_FACETS) return false;
  const corners = readCorners(start.subarray(HEADER_BYTES), Math.min(count, present, FACETS_TO_SAMPLE));
  // Other data, taken as floats at this stride, is often huge or tiny.
  const odd = corners.filter((value) => Math.abs(value) > 1e12 || (value !== 0 && Math.abs(value) < 1e-25));
  return 16 * odd.length < corners.length && corners.some((value) => value !== 0);
}

/** Yields the corners of the facets, a block at a time. */
export async function* readBinary(reader: ByteReader): AsyncGenerator<Float32Array, void> {
  if (!(await reader.fill(HEADER_BYTES))) throw reader.endError('the file ends inside its header');
  const count = reader.view().getUint32(COUNT_AT, true);
  const cutAt = (end: number): string => endsEarly(count, Math.floor((end - HEADER_BYTES) / FACET_BYTES), 'triangles');
  if (reader.size !== undefined && HEADER_BYTES + count * FACET_BYTES > reader.size) {
    throw reader.endError(cutAt(reader.size));
  }
  reader.advance(HEADER_BYTES);
  let done = 0;
  do {
    const rows = Math.min(count - done, rowsPerBlock(FACET_BYTES));
    if (!(await reader.fill(rows * FACET_BYTES))) throw reader.endError(cutAt(reader.position + reader.bytes.length));
    yield readCorners(reader.bytes, rows);
    reader.advance(rows * FACET_BYTES);
    done += rows;
  } while (done < count);

  // Padding and a short remark are harmless, but room for another facet means that the count is too low.
  await reader.fill(BLOCK_BYTES);
  const rest = reader.bytes.subarray(0, BLOCK_BYTES);
  if (rest.length >= FACET_BYTES && rest.some((byte) => byte !== rest[0])) {
    const problem = `the file goes on after the ${grouped(count)} triangles that the header promises`;
    throw reader.error(problem, reader.position);
  }
}
