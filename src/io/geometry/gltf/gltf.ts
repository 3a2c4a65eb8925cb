import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { decode } from '../../text/characters.js';
import type { ReadOptions } from '../../types.js';
import type { Chunk, Format } from '../chunk.js';

const MEMBER = /"(asset|accessors|buffers|bufferViews|extensionsUsed|meshes|nodes|scenes)"\s*:/;

/** glTF 2 as JSON, whose buffers are embedded in it or lie beside it. */
export const gltf: Format = {
  label: 'glTF',
  names: ['gltf'],
  up: 'y',
  traits: async () => ({ mayHaveFaces: true }),
  matches,
  read,
};

function matches(start: Uint8Array, { bareName }: ByteReader): boolean {
  if (!/^\s*\{/.test(decode(start.subarray(0, 256)))) return false;
  const text = decode(start);
  // A tile set of 3D Tiles has an `asset` too.
  return /\.gltf$/i.test(bareName) || (MEMBER.test(text) && !text.includes('"geometricError"'));
}

async function* read(reader: ByteReader, options: ReadOptions = {}): AsyncGenerator<Chunk, void> {
  const { documentChunks, tooLong } = await import('./document.js');
  if ((reader.size ?? 0) > LIMITS.jsonBytes || (await reader.fill(LIMITS.jsonBytes + 1))) throw tooLong(reader, 0);
  yield* documentChunks(reader, { json: reader.bytes, start: reader.position, size: reader.bytes.length }, options);
}
