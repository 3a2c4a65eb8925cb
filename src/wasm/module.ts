import { grouped } from '../core/errors.js';
import { allocate } from '../core/output.js';
import type { Binary } from './binary.js';
import { Heap } from './heap.js';

export type Area = 'ROWS' | 'OUTCODES' | 'SOURCES' | 'WEIGHTS' | 'INPUT';

/** Each takes an open tile, and gives the rows that it left in its areas. */
export type KernelName =
  | 'transform'
  | 'project'
  | 'clipLines'
  | 'clipTriangles'
  | 'rasterize'
  | 'placeVertices'
  | 'rasterizeTriangles'
  | 'cull'
  | 'measure'
  | 'pack'
  | 'quantize';

/** The contract of each is in assembly/. */
interface Exports
  extends Record<Area | 'SLOTS', { value: number }>,
    Record<KernelName, (input: number, count: number, first: number) => number> {
  allocate(bytes: number): number;
  release(at: number): void;
  open(slot: number): number;
  close(slot: number, rows: number, keep: boolean): void;
  clearImage(at: number, pixels: number): void;
  beginImage(at: number, width: number, height: number, pointSize: number): void;
  drawPoints(points: number, corners: number, count: number, sorted: boolean, table: number, base: number): void;
  renumber(at: number, count: number, table: number, base: number): void;
  clearPlanes(at: number, pixels: number): void;
  beginPlanes(capacity: number, low: number, high: number): void;
  drawListed(): number;
  takePlanes(first: number, count: number): void;
  takePixels(first: number, count: number): void;
}

/** Where a benchmark is told the size of the memory. */
export type Meter = { deviceBytes: number } | undefined;

/** The instance of the kernels on the caller's thread, and its memory. */
export class Module {
  readonly binary: Binary;
  readonly heap: Heap;
  readonly exports: Exports;
  /** The byte address of each fixed area, which is the same in every thread's memory. */
  readonly at: Record<Area | 'SLOTS', number>;
  /** The names of the exports, in the order in which every instance lists them. */
  readonly names: readonly string[];
  private readonly meter: Meter;

  private constructor(binary: Binary, heap: Heap, exports: Exports, meter: Meter) {
    this.binary = binary;
    this.heap = heap;
    this.exports = { ...exports };
    this.names = Object.keys(exports);
    this.meter = meter;
    this.at = Object.fromEntries(Object.entries(exports).map(([name, { value }]) => [name, value])) as Module['at'];
    this.refresh();
  }

  static async start(binary: Binary, shared: boolean, meter: Meter): Promise<Module> {
    const heap = new Heap(binary, shared, true);
    const { exports } = await WebAssembly.instantiate(binary.module, { env: { memory: heap.memory } });
    return new Module(binary, heap, exports as unknown as Exports, meter);
  }

  allocate(bytes: number): number {
    try {
      return allocate(`${grouped(bytes)} more bytes in WebAssembly`, () => this.exports.allocate(bytes)) >>> 0;
    } finally {
      this.refresh();
    }
  }

  /** The addresses here of a tile's rows and sources, which are first copied in if they lie in a worker's memory. */
  fetch(heap: Heap, at: readonly number[], bytes: readonly number[]): readonly number[] {
    if (heap === this.heap) return at;
    const areas = [this.at.ROWS, this.at.SOURCES];
    for (const [i, area] of areas.entries()) heap.read(at[i], bytes[i], this.heap.bytes, area);
    return areas;
  }

  private refresh(): void {
    this.heap.refresh();
    if (this.meter) this.meter.deviceBytes = this.heap.bytes.length;
  }
}
