import type { ByteReader } from '../../bytes/byte-reader.js';
import { decode } from '../../text/characters.js';
import type { ReadOptions } from '../../types.js';
import type { Chunk, Format, Traits } from '../chunk.js';
import { readAscii } from './ascii.js';
import { readBinary } from './binary.js';
import { readHeader } from './header.js';

/** The Stanford polygon format, in ASCII and both byte orders. */
export const ply: Format = {
  label: 'PLY',
  names: ['ply'],
  traits,
  matches: (start) => /^ply[ \t]*[\r\n]/i.test(decode(start)),
  read,
};

async function* read(reader: ByteReader, _options?: ReadOptions, kept = false): AsyncGenerator<Chunk, void> {
  const header = await readHeader(reader);
  for await (const chunk of header.ascii ? readAscii(reader, header) : readBinary(reader, header, kept)) {
    yield chunk.kind === 'vertices' ? { ...chunk, up: header.up } : chunk;
  }
}

async function traits(reader: ByteReader): Promise<Partial<Traits>> {
  const { elements, ascii, up } = await readHeader(reader);
  return { mayHaveFaces: elements.some(({ corners }) => corners), mayWiden: ascii, up };
}
