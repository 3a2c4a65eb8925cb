import { type ByteReader, endsEarly } from '../../bytes/byte-reader.js';
import { BLOCK_BYTES, rowsPerBlock } from '../../bytes/limits.js';
import { decode } from '../../text/characters.js';
import type { Rows } from './columns.js';

/**
 * The `count` rows of `stride` bytes that a header promises, a block at a time. Yields at least once. Where the size of
 * the file is known, a cut is refused before any row is read. `noun` is what messages call the rows.
 */
export async function* fixedRows(
  reader: ByteReader,
  { count, stride, little }: Omit<Rows, 'view'>,
  noun: string,
): AsyncGenerator<Rows, void> {
  const start = reader.position;
  const cutAt = (end: number): Error => reader.endError(endsEarly(count, Math.floor((end - start) / stride), noun));
  if (reader.size !== undefined && start + count * stride > reader.size) throw cutAt(reader.size);
  let done = 0;
  do {
    const length = Math.min(count - done, rowsPerBlock(stride));
    if (!(await reader.fill(length * stride))) throw cutAt(reader.position + reader.bytes.length);
    const view = reader.view();
    reader.advance(length * stride);
    done += length;
    yield { view, count: length, stride, little };
  } while (done < count);
}

/**
 * After the last row, padding and a remark are harmless, but other bytes that would make a row of `stride` mean that
 * the header is wrong. `promised` is what it promises, such as "12 points".
 */
export async function checkNoMoreRows(reader: ByteReader, stride: number, promised: string): Promise<void> {
  await reader.fill(BLOCK_BYTES);
  const rest = reader.bytes.subarray(0, BLOCK_BYTES);
  if (rest.length < stride || rest.every((byte) => byte === rest[0]) || /^[ -~\t\r\n]*$/.test(decode(rest))) return;
  throw reader.error(`the file goes on after the ${promised} that the header promises`, reader.position);
}
