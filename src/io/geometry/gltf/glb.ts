import { grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { fixedString } from '../../text/characters.js';
import type { ReadOptions } from '../../types.js';
import type { Chunk, Format } from '../chunk.js';

const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const JSON_START = HEADER_BYTES + CHUNK_HEADER_BYTES;

/** Binary glTF 2. The file is held whole, since its description may point anywhere in it. */
export const glb: Format = {
  label: 'GLB',
  names: ['glb'],
  up: 'y',
  traits: async () => ({ mayHaveFaces: true }),
  // The high byte of the version tells it from text that starts with the same word.
  matches: (start) => fixedString(start, 0, 4) === 'glTF' && !start[7],
  read,
};

async function* read(reader: ByteReader, options: ReadOptions = {}): AsyncGenerator<Chunk, void> {
  if (!(await reader.fill(JSON_START))) throw reader.endError('the file ends inside its header');
  if (fixedString(reader.bytes, 0, 4) !== 'glTF') throw reader.error('the file does not start as a GLB does', 0);
  const version = reader.view().getUint32(4, true);
  if (version !== 2) throw reader.error(`the GLB version is ${version}; expected 2`, 4);
  const size = reader.view().getUint32(8, true);
  const { documentChunks, tooLong } = await import('./document.js');
  if (reader.view().getUint32(HEADER_BYTES, true) > LIMITS.jsonBytes) throw tooLong(reader, HEADER_BYTES);
  if (size > (reader.size ?? size) || !(await reader.fill(size))) {
    throw reader.endError(`the file ends before the ${grouped(size)} bytes that its header promises`);
  }

  const json = chunkAt(reader, HEADER_BYTES, size, 'JSON');
  if (!json) throw reader.error('the first chunk is not JSON', HEADER_BYTES);
  const binary = chunkAt(reader, JSON_START + json.length, size, 'BIN');
  yield* documentChunks(reader, { json, start: JSON_START, size, isGlb: true, binary }, options);
}

/** The content of the chunk at `start`, if there is one and it has this type. */
function chunkAt(reader: ByteReader, start: number, size: number, type: string): Uint8Array | undefined {
  const first = start + CHUNK_HEADER_BYTES;
  if (first > size || fixedString(reader.bytes, start + 4, 4) !== type) return undefined;
  const end = first + reader.view().getUint32(start, true);
  if (end > size) throw reader.error(`the ${type} chunk runs past the end of the file`, start);
  return reader.bytes.subarray(first, end);
}
