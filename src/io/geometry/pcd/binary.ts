import { grouped } from '../../../core/errors.js';
import { arrayLike } from '../../bytes/arrays.js';
import { type ByteReader, endsEarly } from '../../bytes/byte-reader.js';
import { LIMITS, recordsPerBlock } from '../../bytes/limits.js';
import type { AttributeArray } from '../../types.js';
import type { Chunk } from '../chunk.js';
import { readColumns } from '../shared/columns.js';
import type { Assemble } from '../shared/fields.js';
import { checkNoMoreRecords, fixedRecords } from '../shared/fixed-records.js';
import type { PcdHeader, Value } from './header.js';
import { decompress } from './lzf.js';

/** Point after point, little-endian. */
export async function* readBinary(
  reader: ByteReader,
  { count, stride }: PcdHeader,
  assemble: Assemble<Value>,
): AsyncGenerator<Chunk, void> {
  for await (const records of fixedRecords(reader, { count, stride, little: true }, 'points')) {
    yield assemble((fields, type) => readColumns(records, fields, type));
  }
  await checkNoMoreRecords(reader, stride, `${grouped(count)} points`);
}

/** Field after field, in one LZF block. No point is whole before the last field is, so all of it is held at once. */
export async function* readCompressed(
  reader: ByteReader,
  header: PcdHeader,
  assemble: Assemble<Value>,
): AsyncGenerator<Chunk, void> {
  const { count, stride, values } = header;
  const data = count === 0 ? new Uint8Array(0) : await unpack(reader, header);
  const hasPadding = data.length === count * stride;
  let skipped = 0;
  const starts = values.map(({ field, offset, type, isPadding }) => {
    if (isPadding && !hasPadding) skipped += type.size;
    return (field.offset - skipped) * count + offset - field.offset;
  });
  let done = 0;
  do {
    const length = Math.min(count - done, recordsPerBlock(stride));
    const view = new DataView(data.buffer);
    yield assemble((fields, type) =>
      interleave(
        fields.map(({ field, index, type: stored }) => {
          const records = { view, count: length, stride: field.size, little: true };
          return readColumns(records, [{ type: stored, offset: starts[index] + done * field.size }], type);
        }),
      ),
    );
    done += length;
  } while (done < count);
}

async function unpack(reader: ByteReader, { count, stride, values }: PcdHeader): Promise<Uint8Array> {
  const start = reader.position;
  if (!(await reader.fill(8))) throw reader.endError(endsEarly(count, 0, 'points'));
  const packed = reader.view().getUint32(0, true);
  const size = reader.view().getUint32(4, true);
  // PCL leaves padding out of the block, and other writers keep it.
  const padding = values.reduce((sum, { isPadding, type }) => sum + (isPadding ? type.size : 0), 0);
  if (size !== count * stride && size !== count * (stride - padding)) {
    const promised = `${grouped(count)} points of ${grouped(stride)} bytes`;
    throw reader.error(`the compressed block holds ${grouped(size)} bytes, but the header promises ${promised}`, start);
  }
  if (Math.max(packed, size) > LIMITS.decompressedBytes) {
    const problem = `the compressed block takes ${grouped(Math.max(packed, size))} bytes`;
    throw reader.error(`${problem}; the limit is ${grouped(LIMITS.decompressedBytes)}`, start, 'limit-exceeded');
  }
  reader.advance(8);
  if (reader.position + packed > (reader.size ?? Infinity) || !(await reader.fill(packed))) {
    throw reader.endError(`the file ends within a compressed block of ${grouped(packed)} bytes`);
  }
  const data = decompress(reader.bytes.subarray(0, packed), size, (problem, at) =>
    reader.error(`the compressed block is damaged: ${problem}`, reader.position + at),
  );
  reader.advance(packed);
  return data;
}

function interleave(columns: AttributeArray[]): AttributeArray {
  const step = columns.length;
  if (step === 1) return columns[0];
  const out = arrayLike(columns[0], step * columns[0].length);
  columns.forEach((column, first) => {
    for (let i = 0; i < column.length; i++) out[first + i * step] = column[i];
  });
  return out;
}
