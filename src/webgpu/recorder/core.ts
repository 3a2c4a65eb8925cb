import { describe } from '../../core/check.js';
import { bad, ClipspaceError, invalid } from '../../core/errors.js';
import type { View } from '../../core/types.js';
import { RetainedBuffer, Usage } from '../buffers.js';
import { checkBounds, checkGeometry, checkViews } from './input.js';
import type { Setup } from './options.js';
import { planView } from './plan.js';
import type { RecorderPrograms } from './programs.js';
import { Ring } from './ring.js';
import { Target } from './target.js';
import type { GpuBounds, GpuGeometry } from './types.js';

/** A pass for each view, with outputs of a fixed size, recorded into encoders that the app submits. */
export class RecorderCore {
  readonly targets: Target[];
  private readonly device: GPUDevice;
  private readonly setup: Setup;
  private readonly programs: RecorderPrograms;
  private readonly ring: Ring;
  private readonly own: GPUBuffer[];
  private readonly encoders = new WeakSet<GPUCommandEncoder>();
  private destroyed = false;

  constructor(device: GPUDevice, programs: RecorderPrograms, setup: Setup) {
    const { label, views } = setup;
    this.device = device;
    this.setup = setup;
    this.programs = programs;
    this.ring = new Ring(device, `clipspace ${label} constants`, views, !!setup.variant.region);
    const scratch = new RetainedBuffer(device, `${label} scratch`, Usage.STORAGE);
    this.targets = Array.from(
      { length: views },
      (_, i) => new Target(device, setup, programs, this.ring, scratch, views > 1 ? `${label} view ${i}` : label),
    );
    this.own = this.targets.flatMap(({ outputs }) => Object.values(outputs));
  }

  record(encoder: GPUCommandEncoder, geometry: GpuGeometry | GpuBounds, views: View | readonly View[]): void {
    const { device, setup, targets, own } = this;
    this.checkEncoder(encoder);
    const input =
      setup.gives === 'instances'
        ? checkBounds(geometry as GpuBounds, own)
        : checkGeometry(geometry as GpuGeometry, setup.variant, own);
    const plans = checkViews(views, input.total, setup).map((view) =>
      planView(device, setup, this.programs.main, input, view),
    );
    this.encoders.add(encoder);

    for (const [i, target] of targets.entries()) target.load(input, plans[i]);
    this.ring.flush(encoder);
    if (!plans.some(({ bound, pixels }) => bound || pixels > 0)) return;
    for (const [i, target] of targets.entries()) target.copyCounts(encoder, input, plans[i]);
    const compute = encoder.beginComputePass({ label: `clipspace ${setup.label}` });
    for (const [i, target] of targets.entries()) target.dispatch(compute, input, plans[i]);
    compute.end();
    for (const [i, target] of targets.entries()) target.finish(encoder, plans[i]);
  }

  destroy(): void {
    this.destroyed = true;
    for (const owned of [this.ring, ...this.targets]) owned.destroy();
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
