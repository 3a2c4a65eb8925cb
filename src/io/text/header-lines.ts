import { grouped } from '../../core/errors.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { LIMITS } from '../bytes/limits.js';
import { CR, endOfLine, type Line, linesOf } from './characters.js';

/**
 * The lines of a text header, up to and with the one that matches `last`, which messages call `name`.
 * Once they are all taken, the reader is at the first byte of data.
 */
export async function headerLines(reader: ByteReader, last: RegExp, name: string): Promise<Iterable<Line>> {
  const more = await reader.fill(LIMITS.headerBytes + 1);
  const bytes = reader.bytes.subarray(0, LIMITS.headerBytes);
  function* lines(): Generator<Line, void> {
    let count = 0;
    for (const line of linesOf(bytes, !more)) {
      yield line;
      count++;
      if (!last.test(line.text)) continue;
      // Where lines end in a bare CR, an LF after the last is the first byte of binary data.
      const tookData = bytes[line.start - 1] === CR && line.end - endOfLine(bytes, line.start) === 2;
      reader.advance(tookData ? line.end - 1 : line.end);
      return;
    }
    if (!more) throw reader.lineError(`the file ends before ${name}`, count);
    const problem = `the header does not reach ${name} within the limit of ${grouped(LIMITS.headerBytes)} bytes`;
    throw reader.lineError(problem, count + 1, 'limit-exceeded');
  }
  return lines();
}
