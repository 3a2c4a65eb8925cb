import { grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { FLOAT32 } from '../../bytes/scalars.js';
import { type Field, readColumns } from '../shared/columns.js';
import { checkNoMoreRecords, fixedRecords } from '../shared/fixed-records.js';

const COUNT_AT = 80;
export const HEADER_BYTES = 84;
/** A normal, three corners, and two bytes that writers use as they like. */
const FACET_BYTES = 50;

/** Any four characters of text, taken as a count, make more than this; so does any float32 above 4e-34. */
const MOST_LIKELY_FACETS = 2 ** 27;
const FACETS_TO_SAMPLE = 64;

function readCorners(view: DataView, count: number): Float32Array {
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
  const facets = new DataView(start.buffer, start.byteOffset + HEADER_BYTES);
  const corners = readCorners(facets, Math.min(count, present, FACETS_TO_SAMPLE));
  // Other data, taken as floats at this stride, is often huge or tiny.
  const odd = corners.filter((value) => Math.abs(value) > 1e12 || (value !== 0 && Math.abs(value) < 1e-25));
  return 16 * odd.length < corners.length && corners.some((value) => value !== 0);
}

/** Yields the corners of the facets, a block at a time. */
export async function* readBinary(reader: ByteReader): AsyncGenerator<Float32Array, void> {
  if (!(await reader.fill(HEADER_BYTES))) throw reader.endError('the file ends inside its header');
  const count = reader.view().getUint32(COUNT_AT, true);
  reader.advance(HEADER_BYTES);
  for await (const records of fixedRecords(reader, { count, stride: FACET_BYTES, little: true }, 'triangles')) {
    yield readCorners(records.view, records.count);
  }
  await checkNoMoreRecords(reader, FACET_BYTES, `${grouped(count)} triangles`);
}
