import { grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS, recordsPerBlock } from '../../bytes/limits.js';
import { FLOAT32, type Scalar } from '../../bytes/scalars.js';
import { fixedString } from '../../text/characters.js';
import type { AttributeArray } from '../../types.js';
import type { VertexChunk } from '../chunk.js';
import { type Records, readColumns } from '../shared/columns.js';
import { type Assemble, assemblerOf } from '../shared/fields.js';
import { fixedRecords } from '../shared/fixed-records.js';
import { FLOAT16, readHeader, type Value } from './header.js';
import { type Layout, layoutOf } from './layout.js';

/** The points of a file that starts with the signature of a `.npy`. */
export async function* readPoints(reader: ByteReader, columns?: readonly string[]): AsyncGenerator<VertexChunk, void> {
  const header = await readHeader(reader);
  const layout = layoutOf(reader, header, columns);
  const { count, stride, values, planar } = layout;
  const assemble = assemblerOf(values) as Assemble<Value>;
  if (planar) {
    for await (const { records, plane } of planes(reader, layout, header.itemBytes)) {
      const inPlane = (value: Value): Value => ({ ...value, offset: value.offset * plane });
      yield assemble((group, type) => gather(records, group.map(inPlane), type));
    }
  } else {
    for await (const records of fixedRecords(reader, { count, stride, little: true }, 'points')) {
      yield assemble((group, type) => gather(records, group, type));
    }
  }
  await reader.fill(6);
  if (fixedString(reader.bytes, 1, 5) === 'NUMPY') reader.warn('only the first of its arrays is read');
  else if (reader.bytes.length > 0) {
    throw reader.error(`the file goes on after the ${grouped(count)} points that the header promises`, reader.position);
  }
}

function gather(records: Records, values: Value[], type: Scalar): AttributeArray {
  const [{ little }] = values;
  const fields = values.map((value) => (value.little === little ? value : { ...value, type: inOwnOrder(value) }));
  return readColumns({ ...records, little }, fields, type === FLOAT16 ? FLOAT32 : type);
}

function inOwnOrder({ type, little }: Value): Scalar {
  return { ...type, get: (view, at) => type.get(view, at, little) };
}

/**
 * Blocks of points whose values are stored one kind after another, `plane` values apart. A source that can seek gives a
 * part of each plane at a time; any other is held whole.
 */
async function* planes(
  reader: ByteReader,
  { count, stride, values }: Layout,
  size: number,
): AsyncGenerator<{ records: Records; plane: number }, void> {
  const start = reader.position;
  const bytes = count * stride;
  const seeks = reader.size !== undefined && (await reader.peek(0, 1)) !== undefined;
  if (!seeks && bytes > LIMITS.decompressedBytes) {
    const problem = `from a stream or gzip, an array stored by columns is held whole, up to ${grouped(LIMITS.decompressedBytes)} bytes`;
    throw reader.error(`${problem}; give it as a plain file`, start, 'limit-exceeded');
  }
  if (seeks ? start + bytes > Number(reader.size) : !(await reader.fill(bytes))) {
    throw reader.endError(`the file ends before the ${grouped(count)} points that the header promises`);
  }
  const whole = reader.bytes;
  let done = 0;
  do {
    const length = Math.min(count - done, recordsPerBlock(stride));
    const block = seeks ? new Uint8Array(length * stride) : whole.subarray(done * size);
    for (const { offset } of seeks ? values : []) {
      const at = start + offset * count + done * size;
      const part = await reader.peek(at, length * size);
      if (part?.length !== length * size) throw reader.error('reading failed', at, 'unavailable');
      block.set(part, offset * length);
    }
    // The reader keeps pace, for the sake of progress and of what follows the array.
    await reader.skip(length * stride);
    done += length;
    const view = new DataView(block.buffer, block.byteOffset, block.length);
    yield { records: { view, count: length, stride: size, little: true }, plane: seeks ? length : count };
  } while (done < count);
}
