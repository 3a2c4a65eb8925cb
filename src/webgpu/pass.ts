import { type Encoding, type Folded, type Words, wordsOf, writeConstants } from '../core/constants.js';
import { VIEW_WORDS } from '../core/layout.js';
import type { Space } from '../core/types.js';
import { BindGroups } from './bind-groups.js';
import { Slab, Usage } from './buffers.js';
import { Binding, type Kernels } from './kernels.js';
import { markBits, type Stage, type Variant } from './shaders.js';
import { PARAM_FIELDS, type Params, SPAN_FIELDS, SPAN_WORDS, TILE } from './structs.js';

/** Consecutive elements of the bound input, under one view. */
export interface Span {
  folded: Folded;
  count: number;
  /** The first element's first vertex in the bound input, and its index in the whole input. */
  vertex: number;
  source: number;
}

export interface PassInput {
  vertices: GPUBufferBinding;
  indices?: GPUBufferBinding;
}

/** How a pass holds its memory, and how its constants get there. The defaults suit an owner that submits at once. */
export interface PassMemory {
  slab?(label: string, usage: number): Slab;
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
  readonly offsets: Slab;
  /** The arguments of `drawIndirect`, then the rows needed, once the scan has run. */
  readonly draw: Slab;
  /** Starts with the stamp. */
  readonly params: Slab;
  tiles = 0;
  /** Each span's first tile, and its first row in a transform's output. */
  starts: { firstTile: number; row: number }[] = [];
  private readonly kernels: Kernels;
  private readonly spans: Slab;
  private readonly marks: Slab;
  private readonly bindGroups: BindGroups;
  private readonly write: Required<PassMemory>['write'];
  private table: Words = wordsOf(new ArrayBuffer(0));
  private variant!: Variant;
  private input!: PassInput;

  constructor(kernels: Kernels, memory: PassMemory = {}) {
    const { device } = kernels;
    const slab = memory.slab ?? ((label, usage): Slab => new Slab(device, label, usage));
    const { STORAGE, COPY_SRC, COPY_DST } = Usage;
    this.kernels = kernels;
    this.bindGroups = new BindGroups(device);
    this.write = memory.write ?? ((target, offset, words): void => device.queue.writeBuffer(target, offset, words));
    this.params = slab('parameters', Usage.UNIFORM | COPY_DST | COPY_SRC);
    this.spans = slab('spans', STORAGE | COPY_DST);
    this.marks = slab('marks', STORAGE);
    this.offsets = slab('offsets', STORAGE | COPY_SRC);
    this.draw = slab('draw arguments', STORAGE | Usage.INDIRECT | COPY_SRC | COPY_DST);
  }

  get slabs(): Slab[] {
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

  dispatch(
    encoder: GPUComputePassEncoder,
    stage: Stage,
    outputs: readonly GPUBuffer[] = [],
    phase = 0,
    tiles = this.tiles,
  ): void {
    const { device } = this.kernels;
    const kernel = this.kernels.get(stage, this.variant);
    const { pipeline, bindings, tilesPerWorkgroup } = kernel;
    const resources = bindings.map((binding) => this.resource(binding, outputs, phase));
    encoder.setPipeline(pipeline);
    encoder.setBindGroup(0, this.bindGroups.get(kernel, resources));
    const groups = stage === 'scan' ? 1 : Math.max(1, Math.ceil(tiles / tilesPerWorkgroup));
    const height = Math.ceil(groups / device.limits.maxComputeWorkgroupsPerDimension);
    encoder.dispatchWorkgroups(Math.ceil(groups / height), height);
  }

  destroy(): void {
    for (const slab of this.slabs) slab.destroy();
    this.bindGroups.clear();
  }

  private resource(binding: number, outputs: readonly GPUBuffer[], phase: number): GPUBufferBinding {
    switch (binding) {
      case Binding.params:
        return { buffer: this.params.reserve(), offset: phase * PARAM_SLOT, size: PARAM_SLOT };
      case Binding.spans:
        return { buffer: this.spans.reserve() };
      case Binding.vertices:
        return this.input.vertices;
      case Binding.indices:
        return this.input.indices ?? this.input.vertices;
      case Binding.marks:
        return { buffer: this.marks.reserve((this.tiles * TILE * markBits(this.variant.topology)) / 8) };
      case Binding.offsets:
        return { buffer: this.offsets.reserve(4 * (this.tiles + 1)) };
      case Binding.draw:
        return { buffer: this.draw.reserve() };
      default:
        return { buffer: outputs[binding - Binding.output] };
    }
  }
}
