import { messageOf } from '../../../core/errors.js';
import { recordsPerBlock } from '../../bytes/limits.js';
import type { LazPerf } from './laz-perf.js';
import type { Setup } from './laz-worker.js';

/** The decoder stopped on its input. The instance cannot be used again. */
export class DecoderFault extends Error {}

/** Decodes the chunks of one file, in a WebAssembly instance that no other file shares and that goes with it. */
export class LazDecoder {
  readonly recordLength: number;
  private readonly wasm: LazPerf;
  private readonly format: number;
  private readonly output: number;
  private input = 0;
  private capacity = 0;
  private handle = 0;
  /** The address of the decoder's read pointer. */
  private cursor = 0;

  static async create(format: number, recordLength: number): Promise<LazDecoder> {
    const { instantiate } = await import('./laz-perf.js');
    return new LazDecoder(await instantiate(), format, recordLength);
  }

  private constructor(wasm: LazPerf, format: number, recordLength: number) {
    this.wasm = wasm;
    this.format = format;
    this.recordLength = recordLength;
    this.output = this.allocate(recordsPerBlock(recordLength) * recordLength);
  }

  /** How many bytes of the last `feed` were read. Above its length when the decoder ran off the end. */
  get consumed(): number {
    return this.wasm.words()[this.cursor >>> 2] - this.input;
  }

  /** What a worker needs to decode as this does. */
  get setup(): Setup {
    return { ...this.wasm.recipe, format: this.format, recordLength: this.recordLength };
  }

  /** Decodes the first `count` records of a chunk that is all there, and returns `consumed`. */
  chunk(bytes: Uint8Array, count: number, into: Uint8Array): number {
    const { recordLength } = this;
    const block = recordsPerBlock(recordLength);
    this.startChunk();
    this.feed(bytes);
    for (let done = 0; done < count; done += block) {
      into.set(this.decode(Math.min(block, count - done), Infinity), done * recordLength);
    }
    return this.consumed;
  }

  startChunk(): void {
    const { wasm } = this;
    guard(() => {
      if (this.handle) wasm.destroy(this.handle);
      this.handle = wasm.construct();
      wasm.open(this.handle, this.format, this.recordLength, this.output);
    });
    // laz-perf neither bounds nor reports its reads, so its read pointer is found by its layout: ChunkDecoder points
    // to chunk_decompressor, which points to { shared_ptr, read pointer }. Any known address serves to confirm that.
    const words = wasm.words();
    this.cursor = words[words[this.handle >>> 2] >>> 2] + 8;
    if (words[this.cursor >>> 2] !== this.output) throw new DecoderFault('the decoder is not laid out as expected');
  }

  /** Gives the bytes to go on from. */
  feed(bytes: Uint8Array): void {
    if (bytes.length > this.capacity) {
      guard(() => this.wasm.free(this.input));
      this.input = this.allocate(bytes.length);
      this.capacity = bytes.length;
    }
    this.wasm.bytes().set(bytes, this.input);
    this.wasm.words()[this.cursor >>> 2] = this.input;
  }

  /**
   * Decodes up to `rows` records, at most a block, and stops after the one that takes `consumed` past `limit`.
   * The result is valid until the next call of any method.
   */
  decode(rows: number, limit: number): Uint8Array {
    const { wasm, handle, output, recordLength } = this;
    const end = output + rows * recordLength;
    return guard(() => {
      let at = output;
      const { getPoint } = wasm;
      do {
        getPoint(handle, at);
        at += recordLength;
      } while (at < end && (limit === Infinity || this.consumed <= limit));
      return wasm.bytes().subarray(output, at);
    });
  }

  private allocate(size: number): number {
    const address = guard(() => this.wasm.malloc(size));
    if (address === 0) throw new DecoderFault('the decoder is out of memory');
    return address;
  }
}

function guard<T>(call: () => T): T {
  try {
    return call();
  } catch (cause) {
    throw new DecoderFault(messageOf(cause), { cause });
  }
}
