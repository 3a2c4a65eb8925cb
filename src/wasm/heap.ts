import { type Words, wordsOf } from '../core/constants.js';
import type { Binary } from './binary.js';

/** All that 32 bits can address. */
const MOST_PAGES = 65536;

/** Between shared memory and ordinary memory, for copies whose two ends are not aligned alike. */
const BOUNCE_BYTES = 2 ** 16;
let bounce: Uint8Array | undefined;

/** One thread's WebAssembly memory, as the caller's thread sees it. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  readonly shared: boolean;
  /** The whole memory. Replaced by `refresh` after it has grown. */
  words!: Words;
  bytes!: Uint8Array;
  f64!: Float64Array;

  /** One that will not `grow` reserves no addresses to grow into. */
  constructor({ pages }: Binary, shared: boolean, grows: boolean) {
    // The allocator keeps its tables just past the fixed areas.
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: grows ? MOST_PAGES : pages + 1, shared });
    this.shared = shared;
    if (shared) bounce ??= new Uint8Array(BOUNCE_BYTES + 8);
    this.refresh();
  }

  refresh(): void {
    const { buffer } = this.memory;
    this.words = wordsOf(buffer);
    this.bytes = new Uint8Array(buffer);
    this.f64 = new Float64Array(buffer);
  }

  /** Copies `length` bytes from address `at` into an array, from its byte `to` on. */
  read(at: number, length: number, { buffer, byteOffset }: ArrayBufferView, to: number): void {
    const out = new Uint8Array(buffer, byteOffset + to, length);
    // V8 copies shared memory byte by byte, unless both ends are as far from a multiple of 8.
    if (!this.shared || !bounce || (byteOffset + to - at) % 8 === 0) {
      out.set(this.bytes.subarray(at, at + length));
      return;
    }
    for (let done = 0; done < length; done += BOUNCE_BYTES) {
      const part = Math.min(BOUNCE_BYTES, length - done);
      bounce.set(this.bytes.subarray(at + done, at + done + part), at % 8);
      out.set(bounce.subarray(at % 8, (at % 8) + part), done);
    }
  }
}
