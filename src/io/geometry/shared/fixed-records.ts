import { type ByteReader, endsEarly } from '../../bytes/byte-reader.js';
import { BLOCK_BYTES, recordsPerBlock } from '../../bytes/limits.js';
import { decode } from '../../text/characters.js';
import type { Records } from './columns.js';

/**
 * The `count` records of `stride` bytes that a header promises, a block at a time. Yields at least once. Where the size of
 * the file is known, a cut is refused before any record is read. `noun` is what messages call the records.
 */
export async function* fixedRecords(
  reader: ByteReader,
  { count, stride, little }: Omit<Records, 'view'>,
  noun: string,
): AsyncGenerator<Records, void> {
  const start = reader.position;
  const cutAt = (end: number): Error => reader.endError(endsEarly(count, Math.floor((end - start) / stride), noun));
  if (reader.size !== undefined && start + count * stride > reader.size) throw cutAt(reader.size);
  let done = 0;
  do {
    const length = Math.min(count - done, recordsPerBlock(stride));
    if (!(await reader.fill(length * stride))) throw cutAt(reader.position + reader.bytes.length);
    const view = reader.view();
    reader.advance(length * stride);
    done += length;
    yield { view, count: length, stride, little };
  } while (done < count);
}

/** Whether the bytes from here to offset `end` would make a record of `stride`, and are neither padding nor a remark. */
export async function hasMoreRecords(reader: ByteReader, stride: number, end = Infinity): Promise<boolean> {
  await reader.fill(BLOCK_BYTES);
  const rest = reader.bytes.subarray(0, Math.max(0, Math.min(BLOCK_BYTES, end - reader.position)));
  return rest.length >= stride && rest.some((byte) => byte !== rest[0]) && !/^[ -~\t\r\n]*$/.test(decode(rest));
}

/** Refuses more records after the last: the header is wrong. `promised` is what it promises, such as "12 points". */
export async function checkNoMoreRecords(reader: ByteReader, stride: number, promised: string): Promise<void> {
  if (!(await hasMoreRecords(reader, stride))) return;
  throw reader.error(`the file goes on after the ${promised} that the header promises`, reader.position);
}
