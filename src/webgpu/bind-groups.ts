import type { Kernel } from './kernels.js';

/** Enough for a frame loop that takes turns among a few input buffers. */
const KEPT = 16;

/** The latest bind groups, so that a dispatch over the same buffers as an earlier one makes none. */
export class BindGroups {
  private readonly device: GPUDevice;
  private readonly kept: { kernel: Kernel; resources: GPUBufferBinding[]; group: GPUBindGroup }[] = [];

  constructor(device: GPUDevice) {
    this.device = device;
  }

  /** `resources` are in the order of the kernel's bindings. */
  get(kernel: Kernel, resources: GPUBufferBinding[]): GPUBindGroup {
    const same = ({ buffer, offset, size }: GPUBufferBinding, i: number): boolean =>
      buffer === resources[i].buffer && offset === resources[i].offset && size === resources[i].size;
    const found = this.kept.find((each) => each.kernel === kernel && each.resources.every(same));
    if (found) return found.group;

    const { label, layout } = kernel;
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const group = this.device.createBindGroup({ label, layout, entries });
    if (this.kept.unshift({ kernel, resources, group }) > KEPT) this.kept.pop();
    return group;
  }

  clear(): void {
    this.kept.length = 0;
  }
}
