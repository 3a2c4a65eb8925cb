import { describe } from '../../core/check.js';
import { fold } from '../../core/constants.js';
import { bad, ClipspaceError, invalid } from '../../core/errors.js';
import { OPERATIONS } from '../../core/operations.js';
import { rowBytes } from '../../core/output.js';
import type { View } from '../../core/types.js';
import { RetainedBuffer, Usage } from '../buffers.js';
import type { Program } from '../kernels.js';
import { type Outputs, outputsOf, Pass } from '../pass.js';
import { DRAW_FIELDS } from '../structs.js';
import { bindInput, checkInput } from './input.js';
import type { Setup } from './options.js';
import { Ring } from './ring.js';
import type { GpuGeometry } from './types.js';

/** A pass with outputs of a fixed size, recorded into encoders that the app submits. */
export class RecorderCore {
  /** In the order of the set-up's columns, and then the draw arguments. */
  readonly outputs: GPUBuffer[];
  readonly indirect: GPUBuffer;
  private readonly device: GPUDevice;
  private readonly setup: Setup;
  private readonly program: Program;
  private readonly named: Outputs;
  private readonly ring: Ring;
  private readonly pass: Pass;
  private readonly encoders = new WeakSet<GPUCommandEncoder>();
  private destroyed = false;

  constructor(device: GPUDevice, program: Program, setup: Setup) {
    const { label, capacity, columns } = setup;
    this.device = device;
    this.setup = setup;
    this.ring = new Ring(device, `clipspace ${label} constants`);
    this.pass = new Pass(device, {
      growable: (name, usage) => new RetainedBuffer(device, `${label} ${name}`, usage),
      write: (target, offset, words) => this.ring.write(target, offset, words),
    });
    this.indirect = this.pass.draw.reserve(4 * DRAW_FIELDS.length);
    this.outputs = columns.map((column, i) =>
      device.createBuffer({
        label: `clipspace ${label} ${i === 0 ? 'positions' : column.name}`,
        size: 4 * Math.ceil((capacity * rowBytes(column)) / 4),
        usage: Usage.STORAGE | Usage.VERTEX | Usage.COPY_SRC | Usage.COPY_DST,
      }),
    );
    this.program = program;
    this.named = outputsOf(columns, this.outputs);
    this.outputs.push(this.indirect);
  }

  record(encoder: GPUCommandEncoder, geometry: GpuGeometry, view: View): void {
    const { device, setup, ring, pass, outputs } = this;
    const { label, capacity, variant } = setup;
    this.checkEncoder(encoder);
    const input = checkInput(geometry, view, variant, outputs);
    const { first, count: covered } = input.view;
    const compacts = OPERATIONS[setup.operation].gives === 'visible';
    // With no vertices, every index is out of range.
    const count = input.vertices.count === 0 ? 0 : compacts ? covered : Math.min(covered, capacity);
    const bound = count > 0 && bindInput(device, input, variant, count);
    this.encoders.add(encoder);

    // The scan writes the draw arguments. Where none runs, the host knows them.
    if (!bound || !compacts) ring.write(this.indirect, 0, [count, 1, 0, 0, compacts ? 0 : covered]);
    if (bound) {
      // The folded rows have WebGPU's depth range, and the output keeps it.
      const folded = { ...fold(input.view), view: { ...input.view, openGL: false } };
      pass.load(this.program, bound.bindings, [{ folded, count, vertex: 0, source: first }], 'absolute', setup.space);
      pass.configure({ ...bound.params, capacity });
    }
    ring.flush(encoder);
    if (!bound) return;
    const compute = encoder.beginComputePass({ label: `clipspace ${label}` });
    pass.dispatch(compute, this.named);
    compute.end();
  }

  destroy(): void {
    this.destroyed = true;
    for (const owned of [this.ring, this.pass, ...this.outputs]) owned.destroy();
  }

  private checkEncoder(encoder: GPUCommandEncoder): void {
    const { label } = this.setup;
    if (this.destroyed) throw new ClipspaceError('destroyed', `the recorder '${label}' was destroyed`);
    if (typeof encoder?.beginComputePass !== 'function') {
      throw bad('encoder', `is ${describe(encoder)}; expected a GPUCommandEncoder`);
    }
    if (this.encoders.has(encoder)) {
      throw invalid(`the recorder '${label}' is already in this encoder; make one recorder for each result in a frame`);
    }
  }
}
