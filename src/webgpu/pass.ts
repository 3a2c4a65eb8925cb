import { type Encoding, type Folded, type Words, wordsOf, writeConstants } from '../core/constants.js';
import { VIEW_WORDS, WORD } from '../core/layout.js';
import { regionTable } from '../core/region.js';
import type { Space } from '../core/types.js';
import { BindGroups } from './bind-groups.js';
import { BINDINGS } from './bindings.js';
import { GrowableBuffer, Usage } from './buffers.js';
import type { Program } from './kernels.js';
import type { Region } from './round-trips.js';
import { PARAM_FIELDS, type Params, PIECE_BYTES, SPAN_FIELDS, SPAN_WORDS, TILE } from './structs.js';

/** Consecutive elements of the bound input, under one view. */
export interface Span {
  folded: Folded;
  count: number;
  /** The first element's first vertex in the bound input, and its index in the whole input. */
  vertex: number;
  source: number;
}

/** The buffers that an operation writes, by the names of its columns. */
export type Outputs = Readonly<Record<string, GPUBuffer>>;

export function outputsOf(columns: readonly { name: string }[], buffers: readonly GPUBuffer[]): Outputs {
  return Object.fromEntries(columns.map(({ name }, i) => [name, buffers[i]]));
}

export interface PassInput {
  vertices: GPUBufferBinding;
  indices?: GPUBufferBinding;
  instances?: GPUBufferBinding;
  /** The sources of a spatial upload. */
  order?: GPUBufferBinding;
}

/** How a pass holds its memory, and how its constants get there. The defaults suit an owner that submits at once. */
export interface PassMemory {
  growable?(label: string, usage: number): GrowableBuffer;
  /** Must have read `words` by the time it returns. */
  write?(target: GPUBuffer, offset: number, words: Uint32Array<ArrayBuffer>): void;
}

/**
 * Records the kernels over one table of spans. It owns their constants and scratch memory, and neither submits
 * nor maps. The engine and `clipspace/gpu` both do their work through it.
 */
export class Pass {
  /** The arguments of `drawIndirect`, then the rows needed, once the scan has run. */
  readonly draw: GrowableBuffer;
  /** Starts with the stamp. */
  readonly params: GrowableBuffer;
  tiles = 0;
  /** Each span's first tile, and its first row in a transform's output. */
  starts: { firstTile: number; row: number }[] = [];
  private readonly device: GPUDevice;
  private readonly spans: GrowableBuffer;
  private readonly regions: GrowableBuffer;
  private readonly scratch: GrowableBuffer;
  /** For scan conversion: clipped triangles, their lists by size, and the size of the next dispatch. */
  private readonly pieces: GrowableBuffer;
  private readonly queue: GrowableBuffer;
  private readonly grid: GrowableBuffer;
  private readonly bindGroups: BindGroups;
  private readonly write: Required<PassMemory>['write'];
  private table: Words = wordsOf(new ArrayBuffer(0));
  private program: Program | undefined;
  private input!: PassInput;

  constructor(device: GPUDevice, memory: PassMemory = {}) {
    const growable = memory.growable ?? ((label, usage): GrowableBuffer => new GrowableBuffer(device, label, usage));
    const { STORAGE, COPY_SRC, COPY_DST } = Usage;
    this.device = device;
    this.bindGroups = new BindGroups(device);
    this.write = memory.write ?? ((target, offset, words): void => device.queue.writeBuffer(target, offset, words));
    this.params = growable('parameters', Usage.UNIFORM | COPY_DST | COPY_SRC);
    this.spans = growable('spans', STORAGE | COPY_DST);
    this.regions = growable('regions', STORAGE | COPY_DST);
    this.scratch = growable('scratch', STORAGE | COPY_SRC);
    this.pieces = growable('pieces', STORAGE);
    this.queue = growable('queue', STORAGE);
    this.grid = growable('grid', STORAGE | Usage.INDIRECT);
    this.draw = growable('draw arguments', STORAGE | Usage.INDIRECT | COPY_SRC | COPY_DST);
  }

  get buffers(): GrowableBuffer[] {
    return [this.params, this.spans, this.regions, this.scratch, this.draw, this.pieces, this.queue, this.grid];
  }

  /** Each tile's first row, then the total, once a compaction has been dispatched. */
  get offsets(): Region {
    return { buffer: this.scratch.reserve(), offset: 0, bytes: 4 * (this.tiles + 1) };
  }

  private get mostPieces(): number {
    return this.tiles * TILE * (this.program?.pieces ?? 0);
  }

  use(program: Program): void {
    this.program = program;
  }

  /** Sets the work of the dispatches that follow. Gives the rows that a transform of it writes. */
  load(program: Program, input: PassInput, spans: readonly Span[], encoding: Encoding, space: Space): number {
    this.use(program);
    this.input = input;
    const length = spans.length * SPAN_WORDS;
    if (this.table.u32.length < length) this.table = wordsOf(new ArrayBuffer(8 * length));
    const { table } = this;
    const slots = program.variant.region ? this.loadRegions(spans) : undefined;
    let firstTile = 0;
    let row = 0;
    this.starts = spans.map(({ folded, count, vertex, source }, i) => {
      const fields = { firstTile, count, vertex, source, row };
      const at = i * SPAN_WORDS;
      if (folded === spans[i - 1]?.folded) table.u32.copyWithin(at, at - SPAN_WORDS, at);
      else writeConstants(folded, encoding, space, table, at);
      table.u32[at + WORD.features + 3] = slots?.get(regionTable(folded.view)) ?? 0;
      for (let j = 0; j < SPAN_FIELDS.length; j++) table.u32[at + VIEW_WORDS + j] = fields[SPAN_FIELDS[j]];
      firstTile += Math.ceil(count / TILE);
      row += count + (count % 2);
      return fields;
    });
    this.tiles = firstTile;
    this.write(this.spans.reserve(4 * length), 0, table.u32.subarray(0, length));
    return row;
  }

  /** Sets the parameters. They hold for a whole submission, unless `write` orders them. */
  configure(params: Params): void {
    const all: Params = {
      tiles: this.tiles,
      spans: this.starts.length,
      corners: this.program?.variant.topology.corners,
      ...params,
      ...(this.mostPieces > 0 && { capacity: this.mostPieces }),
    };
    const words = Uint32Array.from(PARAM_FIELDS, (name) => all[name] ?? 0);
    this.write(this.params.reserve(words.byteLength), 0, words);
  }

  /** Records each stage of the program. `pixels` are those of an image that is first to be cleared. */
  dispatch(encoder: GPUComputePassEncoder, outputs: Outputs, pixels = 0): void {
    const { kernels, scratchWords } = this.program as Program;
    if (scratchWords > 0) this.scratch.reserve(4 * (this.tiles * scratchWords + 1));
    if (this.mostPieces > 0) {
      this.pieces.reserve(PIECE_BYTES * this.mostPieces);
      // The list follows eight words: see steps.wgsl.
      this.queue.reserve(4 * (8 + this.mostPieces));
    }
    for (const kernel of kernels) {
      if (this.tiles === 0 && this.program?.pieces && kernel.over !== 'pixels') continue;
      const tiles = kernel.over === 'once' ? 1 : kernel.over === 'pixels' ? Math.ceil(pixels / TILE) : this.tiles;
      if (tiles === 0) continue;
      const resources = kernel.bindings.map((name) => this.resource(BINDINGS[name].buffer, outputs));
      encoder.setPipeline(kernel.pipeline);
      encoder.setBindGroup(0, this.bindGroups.get(kernel, resources));
      if (kernel.over === 'grid') {
        encoder.dispatchWorkgroupsIndirect(this.grid.reserve(), 0);
        continue;
      }
      const groups = Math.ceil(tiles / kernel.tilesPerWorkgroup);
      const height = Math.ceil(groups / this.device.limits.maxComputeWorkgroupsPerDimension);
      encoder.dispatchWorkgroups(Math.ceil(groups / height), height);
    }
  }

  destroy(): void {
    for (const buffer of this.buffers) buffer.destroy();
    this.bindGroups.clear();
  }

  /** Gives the slot at which each table starts. None starts at 0, which stands for no region. */
  private loadRegions(spans: readonly Span[]): Map<Uint32Array | undefined, number> {
    const slots = new Map<Uint32Array<ArrayBuffer>, number>();
    let end = 1;
    for (const { folded } of spans) {
      const table = regionTable(folded.view);
      if (!table || slots.has(table)) continue;
      slots.set(table, end);
      end += table.length / 4;
    }
    const buffer = this.regions.reserve(16 * end);
    for (const [table, slot] of slots) this.write(buffer, 16 * slot, table);
    return slots;
  }

  private resource(name: string, outputs: Outputs): GPUBufferBinding {
    switch (name) {
      case 'params':
      case 'spans':
      case 'regions':
      case 'scratch':
      case 'draw':
      case 'pieces':
      case 'queue':
      case 'grid':
        return { buffer: this[name].reserve() };
      case 'vertices':
        return this.input.vertices;
      case 'indices':
      case 'instances':
      case 'order':
        return this.input[name] ?? this.input.vertices;
      default:
        return { buffer: outputs[name] };
    }
  }
}
