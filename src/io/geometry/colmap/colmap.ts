import type { ByteReader } from '../../bytes/byte-reader.js';
import { loaded } from '../../bytes/loaded.js';
import { decode } from '../../text/characters.js';
import type { Chunk, Format } from '../chunk.js';
import { looksBinary } from './layout.js';
import { readText } from './text.js';

/** The points of a COLMAP model: `points3D.txt` or `points3D.bin`. */
export const colmapPoints: Format = {
  label: 'COLMAP points',
  names: ['colmap'],
  matches: (start, { bareName }) =>
    /^#\s*POINT3D_ID, X, Y, Z, R, G, B, ERROR/m.test(decode(start.subarray(0, 256))) ||
    (isBinary(start) && (/points3D\.bin$/i.test(bareName) || looksBinary(start))),
  async *read(reader: ByteReader): AsyncGenerator<Chunk, void> {
    if (!isBinary(reader.bytes)) return yield* readText(reader);
    yield* (await loaded('clipspace/io', import('./binary.js'))).readBinary(reader);
  },
};

/** The count that a binary file starts with has zeros for its upper bytes. */
function isBinary(start: Uint8Array): boolean {
  return start.subarray(0, 8).includes(0);
}
