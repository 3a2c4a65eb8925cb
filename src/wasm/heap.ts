import { type Words, wordsOf } from '../core/constants.js';
import type { Binary } from './binary.js';

/** All that 32 bits can address. */
const MOST_PAGES = 65536;

/** Between shared memory and ordinary memory, for copies whose two ends are not aligned alike. */
let bounce = new Uint8Array(0);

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
    let from = this.bytes.subarray(at, at + length);
    // V8 copies shared memory byte by byte, unless both ends are as far from a multiple of 8.
    if (this.shared && (byteOffset + to - at) % 8 !== 0) {
      if (bounce.length < length + 8) bounce = new Uint8Array(2 * length + 8);
      bounce.set(from, at % 8);
      from = bounce.subarray(at % 8, (at % 8) + length);
    }
    new Uint8Array(buffer, byteOffset + to, length).set(from);
  }
}
