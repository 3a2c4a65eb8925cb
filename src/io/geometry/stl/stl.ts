import type { ByteReader } from '../../bytes/byte-reader.js';
import { SIGNATURE_BYTES } from '../../bytes/limits.js';
import { decode } from '../../text/characters.js';
import type { Chunk, Format } from '../chunk.js';
import { readAscii } from './ascii.js';
import { HEADER_BYTES, looksBinary, readBinary } from './binary.js';

/** STL in both encodings. Each facet has three vertices of its own. */
export const stl: Format = {
  label: 'STL',
  names: ['stl'],
  up: 'z',
  traits: async (reader: ByteReader) => ({ mayHaveFaces: true, mayWiden: !isBinary(reader) }),
  matches: (start, reader) => encodingOf(start, reader) !== undefined,
  read,
};

/** The word "solid" decides nothing by itself: many binary headers start with it, and so may a table's title. */
function encodingOf(start: Uint8Array, { bareName, size }: ByteReader): 'ascii' | 'binary' | undefined {
  if (looksBinary(start, size)) return 'binary';
  const named = /\.stl$/i.test(bareName);
  const text = decode(start);
  const solid = /^\s*solid/i.test(text);
  if (solid && /^[ \t]*(facet|endsolid)\b/im.test(text)) return 'ascii';
  // What is left is cut or damaged, and is claimed for the sake of the message.
  if (start.subarray(0, 2 * HEADER_BYTES).includes(0)) return named || solid ? 'binary' : undefined;
  return named && solid ? 'ascii' : undefined;
}

function isBinary(reader: ByteReader): boolean {
  const start = reader.bytes.subarray(0, SIGNATURE_BYTES);
  return (encodingOf(start, reader) ?? (start.includes(0) ? 'binary' : 'ascii')) === 'binary';
}

async function* read(reader: ByteReader): AsyncGenerator<Chunk, void> {
  let vertices = 0;
  for await (const positions of isBinary(reader) ? readBinary(reader) : readAscii(reader)) {
    // A block of text may end inside a facet.
    const first = vertices - (vertices % 3);
    vertices += positions.length / 3;
    const corners = new Uint32Array(vertices - (vertices % 3) - first);
    for (let i = 0; i < corners.length; i++) corners[i] = first + i;
    yield { kind: 'vertices', positions, attributes: new Map() };
    if (corners.length > 0) yield { kind: 'faces', corners };
  }
}
