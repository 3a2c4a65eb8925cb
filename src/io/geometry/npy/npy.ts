import type { ByteReader } from '../../bytes/byte-reader.js';
import { loaded } from '../../bytes/loaded.js';
import { fixedString } from '../../text/characters.js';
import type { ReadOptions } from '../../types.js';
import type { Chunk, Format } from '../chunk.js';

/** One NumPy array, as `numpy.save` writes it. */
export const npy: Format = {
  label: 'NPY',
  names: ['npy'],
  takes: ['columns'],
  matches,
  async *read(reader: ByteReader, options?: ReadOptions): AsyncGenerator<Chunk, void> {
    if (!matches(reader.bytes)) throw reader.error('the file does not start with the signature of a .npy', 0);
    yield* (await loaded('clipspace/io', import('./points.js'))).readPoints(reader, options?.columns);
  },
};

function matches(start: Uint8Array): boolean {
  return start[0] === 0x93 && fixedString(start, 1, 5) === 'NUMPY';
}
