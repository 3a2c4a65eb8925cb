import type { ByteReader } from '../../bytes/byte-reader.js';
import { decode, quoted } from '../../text/characters.js';
import type { ReadOptions } from '../../types.js';
import type { Chunk, Format, Traits } from '../chunk.js';
import { listed } from '../shared/warnings.js';
import { readAscii } from './ascii.js';
import { readBinary } from './binary.js';
import { type PlyHeader, readHeader } from './header.js';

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
  warnOfUnread(reader, header);
  for await (const chunk of header.ascii ? readAscii(reader, header) : readBinary(reader, header, kept)) {
    yield chunk.kind === 'vertices' ? { ...chunk, up: header.up } : chunk;
  }
}

function warnOfUnread(reader: ByteReader, { elements, vertex }: PlyHeader): void {
  const others = elements.filter((element) => element !== vertex && !element.corners && element.count > 0);
  const lists = vertex.properties.filter(({ lengthType }) => lengthType);
  const names = (named: { name: string }[]): string => listed(named.map(({ name }) => quoted(name)));
  if (others.length > 0) reader.warn(`elements other than vertices and faces are not read: ${names(others)}`);
  if (lists.length > 0) reader.warn(`lists on vertices are not read: ${names(lists)}`);
}

async function traits(reader: ByteReader): Promise<Partial<Traits>> {
  const { elements, ascii, up } = await readHeader(reader);
  return { mayHaveFaces: elements.some(({ corners }) => corners), mayWiden: ascii, up };
}
