import type { ByteReader } from '../../bytes/byte-reader.js';
import { decode } from '../../text/characters.js';
import type { Chunk, Format } from '../chunk.js';
import { peakOf, toColor8 } from '../shared/color.js';
import { type ObjBlock, ObjParser } from './parser.js';

/** Wavefront OBJ: vertices, their colours, and faces. */
export const obj: Format = {
  label: 'OBJ',
  names: ['obj'],
  up: 'y',
  traits: async () => ({ mayHaveFaces: true, mayWiden: true }),
  matches,
  read,
};

function matches(start: Uint8Array, { bareName }: ByteReader): boolean {
  const text = decode(start);
  // A vertex in binary data is a coincidence, so look no further than the first zero byte.
  const [head] = text.split('\0', 1);
  if (/^[ \t]*(v[ \t]+([-+]?\.?\d\S*[ \t]+\S+[ \t]+\S|\\)|mtllib[ \t])/im.test(head)) return true;
  return /\.obj$/i.test(bareName) && head === text && !/^[ \t]*[-+]?\.?\d/m.test(text);
}

/** Holds the file to its end: only then is it known whether any vertex has a colour, and whether the faces are sound. */
async function* read(reader: ByteReader): AsyncGenerator<Chunk, void> {
  const parser = new ObjParser(reader);
  const blocks: ObjBlock[] = [];
  for (let block = await parser.next(); block; block = await parser.next()) {
    blocks.push(block);
    // Lets the caller see progress, and abort.
    yield { kind: 'vertices', positions: new Float32Array(0), attributes: new Map() };
  }
  const colored = blocks.some(({ colors }) => colors.length > 0);
  const peak = blocks.reduce((most, { colors }) => Math.max(most, peakOf(colors)), 0);
  for (const block of blocks) {
    const color = colored ? colorOf(block, peak) : undefined;
    yield { kind: 'vertices', positions: block.positions, color, attributes: new Map() };
    if (block.faces) yield block.faces;
  }
}

/** Vertices without a colour are white. */
function colorOf({ positions, colors }: ObjBlock, peak: number): Uint8Array {
  const given = toColor8(colors, peak);
  const color = new Uint8Array(positions.length).fill(255);
  for (let i = 0; i < colors.length; i++) {
    if (!Number.isNaN(colors[i])) color[i] = given[i];
  }
  return color;
}
