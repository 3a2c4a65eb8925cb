import type { ByteReader } from '../../bytes/byte-reader.js';
import { decode } from '../../text/characters.js';
import type { Chunk, Format, VertexChunk } from '../chunk.js';
import { claimName } from '../shared/attribute-names.js';
import { type Assemble, assemblerOf } from '../shared/fields.js';
import { readAscii } from './ascii.js';
import { readBinary, readCompressed } from './binary.js';
import { type PcdHeader, readHeader, type Value } from './header.js';

/** The Point Cloud Library's format, in its three encodings. */
export const pcd: Format = {
  label: 'PCD',
  names: ['pcd'],
  up: 'z',
  traits: async (reader: ByteReader) => ({ mayWiden: (await readHeader(reader)).encoding === 'ascii' }),
  matches,
  read,
};

/** The comment that most files start with is optional, so a file is known by its keywords. */
function matches(start: Uint8Array): boolean {
  const [first = '', ...rest] = decode(start)
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
  if (/^(VERSION\s+0?\.\d$|FIELDS\s)/.test(first)) return true;
  return /^(version|fields|columns)\s/i.test(first) && rest.some((line) => /^data\s+(ascii|binary)/i.test(line));
}

async function* read(reader: ByteReader): AsyncGenerator<Chunk, void> {
  const header = await readHeader(reader);
  const readPoints = { ascii: readAscii, binary: readBinary, binary_compressed: readCompressed }[header.encoding];
  yield* readPoints(reader, header, assemblerFor(reader, header));
}

function assemblerFor(reader: ByteReader, { values, fieldsLine }: PcdHeader): Assemble<Value> {
  const assemble = assemblerOf(values.filter(({ isPadding, packedAs }) => !isPadding && !packedAs));
  if (!assemble) throw reader.lineError('FIELDS needs x, y and z, each with a COUNT of 1', fieldsLine);
  const packed = values.find(({ packedAs }) => packedAs);
  if (!packed) return assemble;
  return (gather) => {
    const chunk = assemble(gather);
    addColor(chunk, gather([packed], packed.type) as Uint32Array, packed.name);
    return chunk;
  };
}

/** Unpacks 0xAARRGGBB. Where separate channels have given the colour already, the field stays as it is. */
function addColor(chunk: VertexChunk, packed: Uint32Array, name: string): void {
  const taken = new Set(chunk.attributes.keys());
  if (chunk.color) {
    chunk.attributes.set(claimName(name, taken), packed);
    return;
  }
  const color = new Uint8Array(3 * packed.length);
  for (let i = 0; i < packed.length; i++) {
    color[3 * i] = packed[i] >> 16;
    color[3 * i + 1] = packed[i] >> 8;
    color[3 * i + 2] = packed[i];
  }
  chunk.color = color;
  if (name.toLowerCase() !== 'rgba') return;
  const alpha = new Uint8Array(packed.length);
  for (let i = 0; i < packed.length; i++) alpha[i] = packed[i] >>> 24;
  chunk.attributes.set(claimName('alpha', taken), alpha);
}
