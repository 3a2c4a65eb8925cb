import { fold } from '../../core/constants.js';
import { rowBytes } from '../../core/output.js';
import { type GrowableBuffer, RetainedBuffer, Usage } from '../buffers.js';
import { type Outputs, Pass } from '../pass.js';
import { DRAW_FIELDS, HULL_WORDS, PARAM_FIELDS } from '../structs.js';
import { hullWords } from './hull.js';
import { type CheckedInput, deviceCounts } from './input.js';
import type { Setup } from './options.js';
import type { Plan } from './plan.js';
import type { RecorderPrograms } from './programs.js';
import type { Ring } from './ring.js';

/** The arguments of `drawIndexedIndirect`, then the instances that the whole result needs. */
const INDEXED_FIELDS = ['indices', 'instances', 'firstIndex', 'baseVertex', 'firstInstance', 'needed'] as const;

/** One view's outputs, and the pass that fills them. A recording calls each method in turn, for all its views. */
export class Target {
  /** What the app sees, by the names that it knows. */
  readonly outputs: Record<string, GPUBuffer> = {};
  private readonly named: Outputs;
  private readonly setup: Setup;
  private readonly programs: RecorderPrograms;
  private readonly ring: Ring;
  private readonly pass: Pass;

  /** Views are dispatched one after another, so they share `scratch`. */
  constructor(
    device: GPUDevice,
    setup: Setup,
    programs: RecorderPrograms,
    ring: Ring,
    scratch: GrowableBuffer,
    label: string,
  ) {
    const { STORAGE, VERTEX, UNIFORM, INDIRECT, COPY_SRC, COPY_DST } = Usage;
    const { gives, capacity, columns } = setup;
    this.setup = setup;
    this.programs = programs;
    this.ring = ring;
    this.pass = new Pass(device, {
      growable: (name, usage) => (name === 'scratch' ? scratch : new RetainedBuffer(device, `${label} ${name}`, usage)),
      write: (target, offset, words) => ring.write(target, offset, words),
    });
    const create = (name: string, size: number, usage: number): GPUBuffer =>
      device.createBuffer({ label: `clipspace ${label} ${name}`, size, usage: usage | COPY_SRC | COPY_DST });
    const named: Record<string, GPUBuffer> = {};
    for (const column of columns) {
      const name = column.name === 'screen' ? 'positions' : column.name;
      const size = 4 * Math.ceil((capacity * rowBytes(column)) / 4);
      named[column.name] = this.outputs[name] = create(name, size, STORAGE | VERTEX);
    }
    if (gives === 'image') named.keys = create('keys', 4 * capacity, STORAGE);
    else if (gives === 'instances') {
      named.hull = create('hull', 4 * HULL_WORDS, UNIFORM);
      named.indirect = this.outputs.indirect = create('indirect', 4 * INDEXED_FIELDS.length, STORAGE | INDIRECT);
    } else this.outputs.indirect = this.pass.draw.reserve(4 * DRAW_FIELDS.length);
    this.named = named;
  }

  /** Writes the constants to the ring. */
  load({ bounds }: CheckedInput, { view, count, bound, tiles, params }: Plan): void {
    const { pass, ring, setup } = this;
    const { indirect } = this.outputs;
    // The scan writes the counts. Where none runs, the host knows them.
    if (bounds) ring.write(indirect, 0, [bounds.indexCount, 0, bounds.firstIndex, bounds.baseVertex, 0, 0]);
    else if (setup.gives === 'every') ring.write(indirect, 0, [count, 1, 0, 0, view.count]);
    else if (indirect && !bound) ring.write(indirect, 0, [0, 1, 0, 0, 0]);
    if (bound) {
      // The folded rows have WebGPU's depth range, and the output keeps it.
      const folded = { ...fold(view), view: { ...view, openGL: false } };
      const span = { folded, count, vertex: bound.vertex, source: view.first };
      pass.load(this.programs.main, bound.bindings, [span], 'absolute', setup.space);
      if (bounds) ring.write(this.named.hull, 0, hullWords(folded, bounds.box));
    }
    pass.tiles = tiles;
    if (bound || setup.gives === 'image') pass.configure(params);
  }

  /** Copies the counts that the device holds over the host's. As parameters, they take no binding. */
  copyCounts(encoder: GPUCommandEncoder, input: CheckedInput, { bound }: Plan): void {
    if (!bound) return;
    for (const [name, from] of deviceCounts(input)) {
      if (!from) continue;
      encoder.copyBufferToBuffer(
        from.buffer,
        from.offset,
        this.pass.params.reserve(),
        4 * PARAM_FIELDS.indexOf(name),
        4,
      );
    }
  }

  dispatch(compute: GPUComputePassEncoder, input: CheckedInput, { bound, windows, pixels }: Plan): void {
    const { main, follower } = this.programs;
    const run = (program: typeof follower, clearing = 0): void => {
      if (!program) return;
      this.pass.use(program);
      this.pass.dispatch(compute, this.named, clearing);
    };
    if (!bound && pixels === 0) return;
    run(main, pixels);
    for (let window = 1; window < windows; window++) {
      run(follower);
      run(main);
    }
    if (this.setup.gives === 'every' && deviceCounts(input).some(([, from]) => from)) run(follower);
  }

  /** The scan counts rows as vertices. For `cull` they are instances, so its counts move to their places. */
  finish(encoder: GPUCommandEncoder, { bound }: Plan): void {
    if (!bound || this.setup.gives !== 'instances') return;
    for (const [from, to] of [
      ['vertices', 'instances'],
      ['needed', 'needed'],
    ] as const) {
      const source = this.pass.draw.reserve();
      encoder.copyBufferToBuffer(
        source,
        4 * DRAW_FIELDS.indexOf(from),
        this.outputs.indirect,
        4 * INDEXED_FIELDS.indexOf(to),
        4,
      );
    }
  }

  destroy(): void {
    for (const owned of [this.pass, ...Object.values(this.named)]) owned.destroy();
  }
}
