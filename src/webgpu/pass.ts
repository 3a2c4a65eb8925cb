import { type Encoding, type Folded, type Words, wordsOf, writeConstants } from '../core/constants.js';
import { VIEW_WORDS } from '../core/layout.js';
import type { Space } from '../core/types.js';
import { BindGroups } from './bind-groups.js';
import { BINDINGS } from './bindings.js';
import { GrowableBuffer, Usage } from './buffers.js';
import type { Kernel, Kernels } from './kernels.js';
import { markBits, type Variant } from './shaders.js';
import { PARAM_FIELDS, type Params, SPAN_FIELDS, SPAN_WORDS, TILE } from './structs.js';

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
}

/** How a pass holds its memory, and how its constants get there. The defaults suit an owner that submits at once. */
export interface PassMemory {
  growable?(label: string, usage: number): GrowableBuffer;
  /** Must have read `words` by the time it returns. */
  write?(target: GPUBuffer, offset: number, words: Uint32Array<ArrayBuffer>): void;
}

/** Dispatches in one submission that need different parameters each take a slot of this many bytes. */
const PARAM_SLOT = 256;
const PHASES = 3;

/**
 * Records the kernels over one table of spans. It owns their constants and scratch memory, and neither submits
 * nor maps. The engine and `clipspace/gpu` both do their work through it.
 */
export class Pass {
  /** Each tile's first row, then the total, once mask and scan have run. */
  readonly offsets: GrowableBuffer;
  /** The arguments of `drawIndirect`, then the rows needed, once the scan has run. */
  readonly draw: GrowableBuffer;
  /** Starts with the stamp. */
  readonly params: GrowableBuffer;
  tiles = 0;
  /** Each span's first tile, and its first row in a transform's output. */
  starts: { firstTile: number; row: number }[] = [];
  private readonly kernels: Kernels;
  private readonly spans: GrowableBuffer;
  private readonly marks: GrowableBuffer;
  private readonly bindGroups: BindGroups;
  private readonly write: Required<PassMemory>['write'];
  private table: Words = wordsOf(new ArrayBuffer(0));
  private variant!: Variant;
  private input!: PassInput;

  constructor(kernels: Kernels, memory: PassMemory = {}) {
    const { device } = kernels;
    const growable = memory.growable ?? ((label, usage): GrowableBuffer => new GrowableBuffer(device, label, usage));
    const { STORAGE, COPY_SRC, COPY_DST } = Usage;
    this.kernels = kernels;
    this.bindGroups = new BindGroups(device);
    this.write = memory.write ?? ((target, offset, words): void => device.queue.writeBuffer(target, offset, words));
    this.params = growable('parameters', Usage.UNIFORM | COPY_DST | COPY_SRC);
    this.spans = growable('spans', STORAGE | COPY_DST);
    this.marks = growable('marks', STORAGE);
    this.offsets = growable('offsets', STORAGE | COPY_SRC);
    this.draw = growable('draw arguments', STORAGE | Usage.INDIRECT | COPY_SRC | COPY_DST);
  }

  get growables(): GrowableBuffer[] {
    return [this.params, this.spans, this.marks, this.offsets, this.draw];
  }

  /** Sets the work of the dispatches that follow. Gives the rows that a transform of it writes. */
  load(variant: Variant, input: PassInput, spans: readonly Span[], encoding: Encoding, space: Space): number {
    this.variant = variant;
    this.input = input;
    const length = spans.length * SPAN_WORDS;
    if (this.table.u32.length < length) this.table = wordsOf(new ArrayBuffer(8 * length));
    const { table } = this;
    let firstTile = 0;
    let row = 0;
    this.starts = spans.map(({ folded, count, vertex, source }, i) => {
      const fields = { firstTile, count, vertex, source, row };
      writeConstants(folded, encoding, space, table, i * SPAN_WORDS);
      for (let j = 0; j < SPAN_FIELDS.length; j++) table.u32[i * SPAN_WORDS + VIEW_WORDS + j] = fields[SPAN_FIELDS[j]];
      firstTile += Math.ceil(count / TILE);
      row += count + (count % 2);
      return fields;
    });
    this.tiles = firstTile;
    this.write(this.spans.reserve(4 * length), 0, table.u32.subarray(0, length));
    return row;
  }

  /** Sets the parameters of a phase. They hold for a whole submission, unless `write` orders them. */
  configure(params: Params): void {
    const all: Params = {
      tiles: this.tiles,
      spans: this.starts.length,
      corners: this.variant.topology.corners,
      ...params,
    };
    const words = Uint32Array.from(PARAM_FIELDS, (name) => all[name] ?? 0);
    this.write(this.params.reserve(PHASES * PARAM_SLOT), (all.phase ?? 0) * PARAM_SLOT, words);
  }

  dispatch(encoder: GPUComputePassEncoder, kernel: Kernel, outputs: Outputs = {}, phase = 0, tiles = this.tiles): void {
    const { device } = this.kernels;
    const { pipeline, bindings, tilesPerWorkgroup } = kernel;
    const resources = bindings.map((name) => this.resource(BINDINGS[name].buffer, outputs, phase));
    encoder.setPipeline(pipeline);
    encoder.setBindGroup(0, this.bindGroups.get(kernel, resources));
    const groups = Math.max(1, Math.ceil(tiles / tilesPerWorkgroup));
    const height = Math.ceil(groups / device.limits.maxComputeWorkgroupsPerDimension);
    encoder.dispatchWorkgroups(Math.ceil(groups / height), height);
  }

  destroy(): void {
    for (const growable of this.growables) growable.destroy();
    this.bindGroups.clear();
  }

  private resource(name: string, outputs: Outputs, phase: number): GPUBufferBinding {
    switch (name) {
      case 'params':
        return { buffer: this.params.reserve(), offset: phase * PARAM_SLOT, size: PARAM_SLOT };
      case 'spans':
        return { buffer: this.spans.reserve() };
      case 'vertices':
        return this.input.vertices;
      case 'indices':
        return this.input.indices ?? this.input.vertices;
      case 'marks':
        return { buffer: this.marks.reserve((this.tiles * TILE * markBits(this.variant.topology)) / 8) };
      case 'offsets':
        return { buffer: this.offsets.reserve(4 * (this.tiles + 1)) };
      case 'draw':
        return { buffer: this.draw.reserve() };
      default:
        return { buffer: outputs[name] };
    }
  }
}
