// Feeds a pool of decoders with the chunks that lie ahead of a reader.
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS, MiB, recordsPerBlock } from '../../bytes/limits.js';
import type { LasHeader } from './header.js';
import { FIRST_EXTENDED_FORMAT } from './layouts.js';
import { DecoderFault, type LazDecoder } from './laz-decoder.js';
import { keepLayers, measureChunk, preambleBytes } from './laz-layers.js';
import { type LazChunk, LazPool } from './laz-pool.js';
import { chunkSizes } from './laz-table.js';

/** How much of a LAZ file to decode, and on how many threads. */
export interface LazReading {
  threads?: number;
  /** Gives only this share of each chunk, from its start. Where chunks cannot be found, it saves no time. */
  share?: number;
  /** What is wanted beside positions and flags. Other fields may then hold anything. Default: all. */
  attributes?: readonly string[];
}

/** Where the chunks are: `chunkSize` points each, unless they say otherwise, up to the table at `end`. */
export interface ChunkLayout {
  chunkSize: number;
  end: number;
}

interface Span {
  /** The chunk's bytes and points in the file. */
  size: number;
  count: number;
}

type FileChunk = LazChunk & { span: Span };

/** A larger chunk, compressed or decoded, is left to be read a block at a time. */
const MOST_CHUNK_BYTES = 16 * MiB;

/**
 * Takes whole chunks while they are sound and of a modest size, and moves the reader past only those. It reports no
 * fault: it stops short, so that the plain decoder meets the chunk and says what is wrong with it.
 */
export class ChunksAhead {
  private readonly reader: ByteReader;
  private readonly header: LasHeader;
  private readonly layout: ChunkLayout;
  private readonly reading: LazReading;
  private readonly pool: LazPool<FileChunk>;
  private readonly layered: boolean;
  private sizes: number[] | undefined;
  private spent = false;

  /** The reader is at the first chunk. `decoder` is for this alone. */
  constructor(reader: ByteReader, header: LasHeader, layout: ChunkLayout, reading: LazReading, decoder: LazDecoder) {
    this.reader = reader;
    this.header = header;
    this.layout = layout;
    this.reading = reading;
    this.pool = new LazPool(decoder, reading.threads ?? 1);
    this.layered = header.format >= FIRST_EXTENDED_FORMAT;
  }

  /** Gives blocks of records from point `done` on, and returns the point at which it stopped. */
  async *records(done: number): AsyncGenerator<Uint8Array, number> {
    const { reader, header, layout } = this;
    if (!this.layered && done === 0) {
      this.sizes = await chunkSizes(reader, layout.end, Math.ceil(header.count / layout.chunkSize));
    }
    if (this.spent) return done;
    const block = recordsPerBlock(header.recordLength) * header.recordLength;
    let reached = done;
    try {
      for await (const { chunk, records, consumed } of this.pool.decode(this.chunks(done))) {
        const { size, count } = chunk.span;
        const misled = chunk.count === count ? consumed !== size : consumed > size;
        if (!this.layered && misled) throw new DecoderFault('the chunk does not end where the table says');
        reader.advance(size);
        reached += count;
        for (let at = 0; at < records.length; at += block) yield records.subarray(at, at + block);
      }
    } catch (error) {
      if (!(error instanceof DecoderFault)) throw error;
      this.close();
    }
    return reached;
  }

  close(): void {
    this.spent = true;
    this.pool.close();
  }

  private async *chunks(done: number): AsyncGenerator<FileChunk, void> {
    const { reader, header } = this;
    const { share = 1, attributes } = this.reading;
    for (let start = reader.position, first = done; first < header.count; ) {
      const span = await this.spanAt(start, first);
      if (!span || !this.suits(span, start, first) || !(await reader.fill(start + span.size - reader.position))) return;
      const bytes = reader.bytes.subarray(start - reader.position, start - reader.position + span.size);
      yield {
        bytes: this.layered && attributes ? keepLayers(bytes, header, attributes) : bytes,
        count: Math.ceil(share * span.count),
        span,
      };
      start += span.size;
      first += span.count;
    }
  }

  private async spanAt(start: number, first: number): Promise<Span | undefined> {
    const { reader, header, sizes } = this;
    const { chunkSize } = this.layout;
    if (!this.layered)
      return sizes && { size: sizes[first / chunkSize], count: Math.min(chunkSize, header.count - first) };
    const offset = start - reader.position;
    if (!(await reader.fill(offset + preambleBytes(header)))) return undefined;
    return measureChunk(new DataView(reader.bytes.buffer, reader.bytes.byteOffset + offset), header);
  }

  private suits({ size, count }: Span, start: number, first: number): boolean {
    const decoded = count * this.header.recordLength;
    return (
      count > 0 &&
      first + count <= this.header.count &&
      start + size <= this.layout.end &&
      Math.max(size, decoded) <= MOST_CHUNK_BYTES &&
      decoded <= size * LIMITS.expansion
    );
  }
}
