import type { Points } from '../../core/types.js';
import { type Bytes, concat, utf8 } from './bytes.js';
import { FLOAT_BYTES, putFloat, putInteger } from './digits.js';
import { checkChunk, type PointChunk, type RowEncoder, wholeFile } from './rows.js';

const COMMA = 44;
const LF = 10;
const LONGEST_ROW = 10 + 4 * (1 + FLOAT_BYTES) + 1;
const BLOCK_ROWS = 2 ** 14;

/** @internal The header does not depend on the count, so this format can go to a pipe. */
export const csvEncoder: RowEncoder = {
  header: (): Bytes => utf8('index,x,y,depth,w\n'),
  rows(chunk: PointChunk): Bytes {
    checkChunk(chunk);
    const { count, sources, screen } = chunk.points;
    const block = new Uint8Array(Math.min(count, BLOCK_ROWS) * LONGEST_ROW);
    const pieces: Uint8Array[] = [];
    for (let start = 0; start < count; start += BLOCK_ROWS) {
      let at = 0;
      for (let row = start, end = Math.min(start + BLOCK_ROWS, count); row < end; row++) {
        at = putInteger(block, at, chunk.first + sources[row]);
        for (let i = 4 * row; i < 4 * row + 4; i++) {
          block[at] = COMMA;
          at = putFloat(block, at + 1, screen[i]);
        }
        block[at++] = LF;
      }
      pieces.push(block.slice(0, at));
    }
    return concat(pieces);
  },
};

/**
 * A result of `project` as CSV, with the header `index,x,y,depth,w` and a row for each point.
 * Each number is rounded to the fewest digits that read back as the same float32.
 */
export async function writeCsv(points: Points): Promise<Uint8Array<ArrayBuffer>> {
  return wholeFile(csvEncoder, { points, first: 0 });
}
