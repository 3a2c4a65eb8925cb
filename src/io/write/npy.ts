import type { Points } from '../../core/types.js';
import { type Bytes, concat, newBytes, utf8 } from './bytes.js';
import { checkChunk, type PointChunk, type RowEncoder, wholeFile } from './rows.js';

/** A multiple of 64, as NumPy wants for mapping the file, with room for any count. */
const HEADER_BYTES = 128;
const PREFIX_BYTES = 10;
const ROW_BYTES = 5 * 8;

/** @internal */
export const npyEncoder: RowEncoder = {
  header(count: number): Bytes {
    const length = HEADER_BYTES - PREFIX_BYTES;
    const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${count}, 5), }`;
    const versionAndLength = Uint8Array.of(1, 0, length, 0);
    return concat([Uint8Array.of(0x93), utf8('NUMPY'), versionAndLength, utf8(`${fields.padEnd(length - 1)}\n`)]);
  },
  rows(chunk: PointChunk): Bytes {
    checkChunk(chunk);
    const { count, sources, screen } = chunk.points;
    const bytes = newBytes(count * ROW_BYTES);
    const view = new DataView(bytes.buffer);
    for (let row = 0, at = 0; row < count; row++, at += ROW_BYTES) {
      view.setFloat64(at, chunk.first + sources[row], true);
      for (let i = 0; i < 4; i++) view.setFloat64(at + 8 + 8 * i, screen[4 * row + i], true);
    }
    return bytes;
  },
};

/**
 * A result of `project` as a NumPy `.npy` file: an array of shape (count, 5) with the columns index, x, y, depth, w.
 * It is float64, which holds every index exactly.
 */
export async function writeNpy(points: Points): Promise<Uint8Array<ArrayBuffer>> {
  return wholeFile(npyEncoder, { points, first: 0 });
}
