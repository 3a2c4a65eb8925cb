import { ClipspaceError, invalid, messageOf } from '../core/errors.js';
import { ByteReader } from './byte-reader.js';
import type { Chunk, Format } from './chunk.js';
import { collect } from './collect.js';
import { las } from './las/las.js';
import { MESH_FORMATS } from './meshes.js';
import { ply } from './ply/ply.js';
import { supplyOf } from './source.js';
import { decode, quoted } from './text.js';
import type { FileGeometry, FileSource, ReadOptions } from './types.js';

const FORMATS: Format[] = [las, ply, ...MESH_FORMATS];

/** How much of a file's start a format may look at to know it. */
const SIGNATURE_BYTES = 2 ** 16;

/**
 * Reads a LAS, LAZ, COPC or PLY file, whose format is told from its content. Vertices keep the file's order.
 * Bytes must not change until the promise settles. A stream is consumed, and cancelled if anything is left.
 * Rejects with a `ClipspaceError` that names the file and the line or byte.
 */
export async function readGeometry(source: FileSource, options?: ReadOptions): Promise<FileGeometry> {
  const name = nameOf(source, options);
  try {
    return await collect(chunksOf(source, name));
  } catch (cause) {
    if (cause instanceof ClipspaceError) throw cause;
    // Engines report a typed array that cannot be had as a RangeError, which only its message tells from a stray read.
    if (cause instanceof RangeError && /alloc|memory|array length|too large/i.test(cause.message)) {
      throw new ClipspaceError('out-of-memory', `${name}: there is not enough memory to hold it`, { cause });
    }
    throw new ClipspaceError('internal', `${name}: ${messageOf(cause)}`, { cause });
  }
}

/** The chunks of a file in any format. The source is released however the iteration ends. */
export async function* chunksOf(source: FileSource, name: string): AsyncGenerator<Chunk, void> {
  const reader = new ByteReader(supplyOf(source), name);
  try {
    const format = await detect(reader);
    yield* format.read(reader);
  } finally {
    reader.close();
  }
}

async function detect(reader: ByteReader): Promise<Format> {
  await reader.fill(SIGNATURE_BYTES);
  const start = reader.bytes.subarray(0, SIGNATURE_BYTES);
  if (start.length === 0) throw reader.error('the file is empty', 0);
  const format = FORMATS.find((candidate) => candidate.matches(start, reader));
  if (format) return format;
  const known = FORMATS.map(({ label }) => label).join(', ');
  throw reader.error(`the file starts with ${quoted(decode(start.subarray(0, 16)))}; expected one of ${known}`, 0);
}

function nameOf(source: FileSource, options?: ReadOptions): string {
  if (options != null && typeof options !== 'object') throw invalid('options must be an object, such as { name }');
  if (options?.name !== undefined && typeof options.name !== 'string') throw invalid('options.name must be a string');
  const fileName = (source as Partial<File> | null)?.name;
  return options?.name || (typeof fileName === 'string' && fileName) || 'input';
}
