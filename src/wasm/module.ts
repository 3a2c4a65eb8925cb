import { type Words, wordsOf } from '../core/constants.js';
import { ClipspaceError, grouped, messageOf } from '../core/errors.js';
import { allocate } from '../core/output.js';
import hex from './assembly/index.ts?assemblyscript';

type Area = 'VIEW' | 'INPUT' | 'ROWS' | 'OUTCODES' | 'SOURCES' | 'WEIGHTS';

/** The contract of each is in assembly/. */
interface Exports extends Record<Area | 'finished', { value: number }> {
  memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  release(at: number): void;
  transform(input: number, count: number, grid: boolean, clipSpace: boolean): void;
  project(input: number, count: number, grid: boolean, first: number): number;
  clipLines(input: number, count: number, grid: boolean, first: number, step: number): number;
  clipTriangles(input: number, count: number, grid: boolean, first: number, keep: number): number;
  rasterize(input: number, count: number, grid: boolean, first: number): void;
  clearImage(at: number, pixels: number): void;
  beginImage(at: number, width: number, height: number, pointSize: number, keyIsDepth: boolean, first: number): void;
  takePixels(first: number, count: number): void;
}

/** Where a benchmark is told the size of the memory. */
export type Meter = { deviceBytes: number } | undefined;

let compiled: WebAssembly.Module | undefined;

/** One engine's instance of the kernels, and its memory. */
export class Module {
  readonly exports: Exports;
  /** The byte address of each fixed area. */
  readonly at: Record<Area, number>;
  /** The whole memory. Replaced whenever it grows. */
  words!: Words;
  private readonly meter: Meter;

  private constructor(exports: Exports, meter: Meter) {
    const { VIEW, INPUT, ROWS, OUTCODES, SOURCES, WEIGHTS } = exports;
    this.exports = { ...exports };
    this.meter = meter;
    this.refresh();
    this.at = {
      VIEW: VIEW.value,
      INPUT: INPUT.value,
      ROWS: ROWS.value,
      OUTCODES: OUTCODES.value,
      SOURCES: SOURCES.value,
      WEIGHTS: WEIGHTS.value,
    };
  }

  static async start(meter: Meter): Promise<Module> {
    try {
      compiled ??= await WebAssembly.compile(
        Uint8Array.from(hex.match(/../g) ?? [], (byte) => Number.parseInt(byte, 16)),
      );
      return new Module((await WebAssembly.instantiate(compiled)).exports as unknown as Exports, meter);
    } catch (cause) {
      const advice = "it needs SIMD, and 'wasm-unsafe-eval' in a page's Content-Security-Policy";
      throw new ClipspaceError('unavailable', `WebAssembly did not start (${messageOf(cause)}); ${advice}`, { cause });
    }
  }

  allocate(bytes: number): number {
    try {
      return allocate(`${grouped(bytes)} more bytes in WebAssembly`, () => this.exports.allocate(bytes)) >>> 0;
    } finally {
      this.refresh();
    }
  }

  private refresh(): void {
    const { buffer } = this.exports.memory;
    this.words = wordsOf(buffer);
    if (this.meter) this.meter.deviceBytes = buffer.byteLength;
  }
}
