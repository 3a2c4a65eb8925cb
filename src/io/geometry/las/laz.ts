import { ClipspaceError, grouped, messageOf } from '../../../core/errors.js';
import { coreCount } from '../../../core/workers.js';
import { type ByteReader, endsEarly } from '../../bytes/byte-reader.js';
import { BLOCK_BYTES, LIMITS, recordsPerBlock } from '../../bytes/limits.js';
import { INT64 } from '../../bytes/scalars.js';
import { AT, type LasHeader } from './header.js';
import { FIRST_EXTENDED_FORMAT, LAYOUTS } from './layouts.js';
import { ChunksAhead, type LazReading } from './laz-ahead.js';
import { DecoderFault, LazDecoder } from './laz-decoder.js';
import { measureChunk, preambleBytes } from './laz-layers.js';

const VARIABLE_CHUNKS = 0xffffffff;
const LASZIP_FIXED_BYTES = 34;
const ITEM_BYTES = 6;

/** Fewer points than this are decoded before a worker has earned its start. */
const POINTS_A_THREAD = 150_000;

/**
 * Decompresses LAZ into blocks of whole records, each valid until the next is asked for. It goes front to back and
 * never needs the chunk table, which is at the end of the file, so that a stream will do. Chunks whose ends are known
 * beforehand are decoded ahead, on several threads.
 */
export async function* compressedRecords(
  reader: ByteReader,
  header: LasHeader,
  { threads: most, share = 1, attributes }: LazReading = {},
): AsyncGenerator<Uint8Array, void> {
  const chunkSize = checkCompression(reader, header);
  if (!(await reader.fill(8))) throw reader.endError(endsEarly(header.count, 0, 'points'));
  // A writer that could not seek leaves -1 here, and one that was interrupted leaves this field's own offset.
  const table = INT64.get(reader.view(), 0, true);
  const end = table > reader.position ? table : Infinity;
  reader.advance(8);

  const threads = threadsFor(share * header.count, most);
  const reading = { threads, share, attributes };
  const ahead =
    threads > 1 || share < 1 || attributes
      ? new ChunksAhead(reader, header, { chunkSize, end }, reading, await startDecoder(reader, header))
      : undefined;
  let decoder: LazDecoder | undefined;
  try {
    for (let done = 0; done < header.count; ) {
      if (ahead) done = yield* ahead.records(done);
      if (done === header.count) break;
      decoder ??= await startDecoder(reader, header);
      const start = reader.position;
      const blocks =
        header.format < FIRST_EXTENDED_FORMAT
          ? pointwiseChunk(reader, header, decoder, done, chunkSize)
          : layeredChunk(reader, header, decoder, done);
      try {
        for await (const block of blocks) {
          const count = block.length / header.recordLength;
          done += count;
          yield block.subarray(0, Math.ceil(share * count) * header.recordLength);
        }
      } catch (error) {
        throw error instanceof DecoderFault
          ? reader.error(`the compressed chunk is damaged (${error.message})`, start)
          : error;
      }
      if (reader.position > end) throw reader.error('the compressed points run into the chunk table', end);
    }
  } finally {
    ahead?.close();
  }
  // LAZ has no checksum, but a decoder that lost its way does not end in the right place. An empty chunk may follow.
  if (end !== Infinity && end - reader.position >= preambleBytes(header)) {
    throw reader.error(`compressed data is left after the ${grouped(header.count)} points promised`, reader.position);
  }
}

/** Formats 0 to 3. Only decoding shows where a chunk ends, so the input is a moving window. */
async function* pointwiseChunk(
  reader: ByteReader,
  header: LasHeader,
  decoder: LazDecoder,
  done: number,
  chunkSize: number,
): AsyncGenerator<Uint8Array, void> {
  const { recordLength } = header;
  const count = Math.min(chunkSize, header.count - done);
  // More than any point takes: the coder spends under two bytes on a symbol, and a point has few more symbols than bytes.
  const longestPoint = 4 * recordLength + 64;
  decoder.startChunk();
  for (let left = count; left > 0; ) {
    const batch = Math.min(left, recordsPerBlock(recordLength));
    const size = Math.min(batch * longestPoint, BLOCK_BYTES) + longestPoint;
    const more = await reader.fill(size);
    const input = reader.bytes.subarray(0, size);
    decoder.feed(input);
    const records = decoder.decode(batch, more ? size - longestPoint : input.length);
    left -= records.length / recordLength;
    if (decoder.consumed > input.length) {
      if (more) throw new DecoderFault('a point is too long');
      throw reader.endError(endsEarly(header.count, done + count - left - 1, 'points'));
    }
    reader.advance(decoder.consumed);
    yield records;
  }
}

/** Formats 6 to 8. A chunk states its own size. */
async function* layeredChunk(
  reader: ByteReader,
  header: LasHeader,
  decoder: LazDecoder,
  done: number,
): AsyncGenerator<Uint8Array, void> {
  const { recordLength } = header;
  const start = reader.position;
  const preamble = preambleBytes(header);
  if (!(await reader.fill(preamble))) throw reader.endError(endsEarly(header.count, done, 'points'));
  const { count, size } = measureChunk(reader.view(), header);

  if (count === 0 || count > header.count - done) {
    throw reader.error(
      `a chunk has ${grouped(count)} points, with ${grouped(header.count - done)} left to read`,
      start,
    );
  }
  if (size > LIMITS.recordBytes) {
    const problem = `a chunk has ${grouped(size)} bytes; the limit is ${grouped(LIMITS.recordBytes)}`;
    throw reader.error(problem, start, 'limit-exceeded');
  }
  if (count * recordLength > size * LIMITS.expansion) {
    const problem = `a chunk would expand to more than the limit of ${grouped(LIMITS.expansion)} times its size`;
    throw reader.error(problem, start, 'limit-exceeded');
  }
  if (!(await reader.fill(size))) throw reader.endError(endsEarly(header.count, done, 'points'));

  decoder.startChunk();
  decoder.feed(reader.bytes.subarray(0, size));
  reader.advance(size);
  for (let left = count; left > 0; ) {
    const batch = Math.min(left, recordsPerBlock(recordLength));
    yield decoder.decode(batch, Infinity);
    left -= batch;
  }
}

/** Refuses what laz-perf would decode wrongly, for it looks at none of this. Returns the points in a chunk. */
export function checkCompression(reader: ByteReader, { laszip, format, recordLength }: LasHeader): number {
  if (!laszip) throw reader.error('the points are marked as compressed, but there is no LASzip record', AT.format);
  const { view, start } = laszip;
  const unsupported = (what: string): ClipspaceError =>
    reader.error(`LAZ with ${what} is not supported; decompress the file to LAS first`, start);

  const items = view.byteLength >= LASZIP_FIXED_BYTES ? view.getUint16(32, true) : 0;
  if (items === 0 || view.byteLength < LASZIP_FIXED_BYTES + items * ITEM_BYTES) {
    throw reader.error('the LASzip record is incomplete', start);
  }
  if (LAYOUTS[format].waveform) throw unsupported(`waveform packets (point format ${format})`);
  const layered = format >= FIRST_EXTENDED_FORMAT;
  const compressor = view.getUint16(0, true);
  if (compressor !== (layered ? 3 : 2)) throw unsupported(`compressor ${compressor} for point format ${format}`);

  let length = 0;
  for (let i = 0, at = LASZIP_FIXED_BYTES; i < items; i++, at += ITEM_BYTES) {
    length += view.getUint16(at + 2, true);
    const version = view.getUint16(at + 4, true);
    if (version !== (layered ? 3 : 2)) throw unsupported(`version ${version} of the point coder`);
  }
  if (length !== recordLength) {
    throw reader.error(
      `the LASzip record describes points of ${length} bytes, and the header of ${recordLength}`,
      start,
    );
  }
  const extraBytes = recordLength - LAYOUTS[format].length;
  if (extraBytes > LIMITS.fields) {
    const problem = `a point has ${grouped(extraBytes)} extra bytes; the limit in LAZ is ${grouped(LIMITS.fields)}`;
    throw reader.error(problem, AT.recordLength, 'limit-exceeded');
  }

  const chunkSize = view.getUint32(12, true);
  if (!layered && (chunkSize === 0 || chunkSize === VARIABLE_CHUNKS)) {
    throw unsupported(`chunks of varying size in point format ${format}`);
  }
  return chunkSize;
}

/** How many threads are worth starting, the caller's included. */
export function threadsFor(points: number, most: number = coreCount()): number {
  return Math.max(1, Math.min(most, Math.floor(points / POINTS_A_THREAD)));
}

export async function startDecoder(reader: { name: string }, { format, recordLength }: LasHeader): Promise<LazDecoder> {
  try {
    return await LazDecoder.create(format, recordLength);
  } catch (cause) {
    const advice = "a page's Content-Security-Policy must allow 'wasm-unsafe-eval'";
    const message = `${reader.name}: LAZ needs WebAssembly, which did not start (${messageOf(cause)}); ${advice}`;
    throw new ClipspaceError('unavailable', message, { cause });
  }
}
