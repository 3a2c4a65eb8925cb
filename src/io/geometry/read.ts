import { ClipspaceError, grouped, messageOf } from '../../core/errors.js';
import { ByteReader } from '../bytes/byte-reader.js';
import { nameOf } from '../bytes/file-name.js';
import { LIMITS } from '../bytes/limits.js';
import { type Supply, supplyOf } from '../bytes/source.js';
import { openSupply } from '../bytes/url.js';
import { Watch } from '../bytes/watch.js';
import type { FileGeometry, FileSource, GeometryChunk, ReadChunksOptions, ReadOptions } from '../types.js';
import { type Chunk, type Format, LAYOUT_OPTIONS, type VertexChunk } from './chunk.js';
import { collect, relay } from './collect.js';
import { Content } from './content.js';
import { recordsInSight } from './copc/records.js';
import { detect } from './detect.js';
import { type LasHeader, readHeader } from './las/header.js';
import { las } from './las/las.js';
import type { LazReading } from './las/laz-ahead.js';
import { decodePoints } from './las/points.js';
import { type LasRecords, lasRecords } from './las/records.js';
import { checkOptions } from './options.js';
import { type Sight, sightOf } from './sight.js';

/**
 * Reads a whole point cloud or mesh, whose format is told from its content. Vertices keep the file's order.
 * Bytes must not change until the promise settles. A stream is consumed, and cancelled if anything is left.
 * Rejects with a `ClipspaceError` that names the file and the line or byte, or with what `signal` or a callback gave.
 */
export async function readGeometry(source: FileSource, options?: ReadOptions): Promise<FileGeometry> {
  const checked = checkOptions(options ?? {});
  const name = nameOf(source, checked.name);
  const { watch, chunks } = open(supplyOf(source), name, checked, true);
  try {
    return await collect(chunks);
  } catch (cause) {
    watch.check();
    throw explained(cause, name);
  }
}

/**
 * Reads the points of a file, or the vertices of a mesh, a chunk at a time and only as fast as they are asked for.
 * No chunk is empty. Leaving the loop early releases the source. Fails as `readGeometry` does, once the fault is reached.
 * Joined, the chunks hold what `readGeometry` gives, except that colour is scaled by its greatest value so far.
 * Given a `view`, only the nodes of a COPC file that it may see are read. A URL is read by range requests.
 */
export async function* readChunks(
  source: FileSource | URL,
  options?: ReadChunksOptions,
): AsyncGenerator<GeometryChunk, void> {
  const checked = checkOptions(options ?? {});
  const sight = sightOf(options ?? {});
  const name = nameOf(source, checked.name);
  const { watch, chunks } = open(await openSupply(source, name, checked.signal), name, checked, false, sight);
  try {
    yield* relay(chunks);
  } catch (cause) {
    watch.check();
    throw explained(cause, name);
  }
}

/** The records of a file that is known to be LAS or LAZ, in stored order, as `readChunks` would read them. Yields at least once. */
export async function* readLasRecords(
  source: FileSource,
  given?: ReadOptions,
  reading?: LazReading,
  sight?: Sight,
): AsyncGenerator<LasRecords, void> {
  const options = checkOptions(given ?? {});
  const name = nameOf(source, options.name);
  const watch = new Watch(supplyOf(source), options);
  const file = new ByteReader(watch, name, watch.warn);
  const content = new Content(file);
  try {
    const part = sight && (await recordsInSight(watch, name, sight, { ...options, attributes: reading?.attributes }));
    if (part) {
      warnOfUnused(file, las, options);
      return yield* part;
    }
    const reader = await content.open();
    await formatOf(reader, options);
    for await (const batch of lasRecords(reader, { ...reading, threads: options.threads })) {
      await watch.reach(file.position);
      yield batch;
      watch.check();
    }
    await content.verify();
    watch.finish();
  } catch (cause) {
    watch.check();
    throw explained(cause, name);
  } finally {
    content.close();
  }
}

/** The header of a file that is known to be LAS or LAZ. */
export async function readLasHeader(source: FileSource, name?: string): Promise<LasHeader> {
  const content = new Content(new ByteReader(supplyOf(source), nameOf(source, name)));
  try {
    return await readHeader(await content.open());
  } finally {
    content.close();
  }
}

interface Reading {
  watch: Watch;
  chunks: AsyncGenerator<Chunk, void>;
}

function open(supply: Supply, name: string, options: ReadOptions, kept: boolean, sight?: Sight): Reading {
  const watch = new Watch(supply, options);
  return { watch, chunks: chunksOf(new ByteReader(watch, name, watch.warn), watch, options, kept, sight) };
}

/** The chunks of a file in any format. The source is released however the iteration ends. */
async function* chunksOf(
  file: ByteReader,
  watch: Watch,
  options: ReadOptions,
  kept: boolean,
  sight: Sight | undefined,
): AsyncGenerator<Chunk, void> {
  const content = new Content(file);
  try {
    const mayBeLas = !options.format || las.names.includes(options.format);
    const part =
      sight && mayBeLas && (await recordsInSight(watch, file.name, sight, options, sight.detail !== undefined));
    if (part) {
      warnOfUnused(file, las, options);
      for await (const batch of part) {
        const chunk = decodePoints(batch, options.attributes);
        if (options.attributes) keepOnly(chunk, options.attributes, file);
        yield chunk;
      }
      return;
    }
    const reader = await content.open();
    const format = await formatOf(reader, options);
    let vertices = 0;
    for await (const chunk of format.read(reader, options, kept)) {
      if (chunk.kind === 'vertices') {
        vertices += chunk.positions.length / 3;
        chunk.up ??= format.up;
        if (options.attributes) keepOnly(chunk, options.attributes, reader);
      }
      if (vertices > LIMITS.vertices) {
        const problem = `there are more than the limit of ${grouped(LIMITS.vertices)} vertices`;
        throw file.error(problem, file.position, 'limit-exceeded');
      }
      await watch.reach(file.position);
      yield chunk;
      watch.check();
    }
    await content.verify();
    watch.finish();
  } finally {
    content.close();
  }
}

/** Detects the format, and warns of the options that it has no use for. */
async function formatOf(reader: ByteReader, options: ReadOptions): Promise<Format> {
  const format = await detect(reader, options);
  warnOfUnused(reader, format, options);
  return format;
}

function warnOfUnused(reader: ByteReader, format: Format, options: ReadOptions): void {
  for (const option of LAYOUT_OPTIONS) {
    if (options[option] === undefined || format.takes?.includes(option)) continue;
    const what = option === 'columns' ? 'names of columns are' : 'decimal mark is';
    reader.warn(`the given ${what} not used, since the file is read as ${format.label}`);
  }
}

export function keepOnly(chunk: VertexChunk, names: readonly string[], reader: Pick<ByteReader, 'warn'>): void {
  for (const name of names) {
    const found = name === 'color' ? chunk.color : chunk.attributes.get(name);
    if (!found) reader.warn(`there is no attribute ${JSON.stringify(name)} to read`);
  }
  if (!names.includes('color')) chunk.color = undefined;
  chunk.attributes = new Map([...chunk.attributes].filter(([name]) => names.includes(name)));
}

export function explained(cause: unknown, name: string): ClipspaceError {
  if (cause instanceof ClipspaceError) return cause;
  // Engines report a typed array that cannot be had as a RangeError, which only its message tells from a stray read.
  if (cause instanceof RangeError && /alloc|memory|array length|too large/i.test(cause.message)) {
    return new ClipspaceError('out-of-memory', `${name}: there is not enough memory to hold it`, { cause });
  }
  return new ClipspaceError('internal', `${name}: ${messageOf(cause)}`, { cause });
}
