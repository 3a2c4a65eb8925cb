import { vi } from 'vitest';
import { globals } from 'webgpu';

/** Runs `call`, and counts what it asks of the GPU. Without a device, every count is 0. */
export async function countWork<T>(device: GPUDevice | undefined, call: () => Promise<T>) {
  const work = { dispatches: 0, workgroups: 0, readBacks: 0 };
  if (!device) return { result: await call(), ...work };
  const dispatch = vi.spyOn(globals.GPUComputePassEncoder.prototype, 'dispatchWorkgroups');
  const map = vi.spyOn(globals.GPUBuffer.prototype, 'mapAsync');
  try {
    const result = await call();
    const workgroups = dispatch.mock.calls.reduce((sum, [x, y = 1]) => sum + x * y, 0);
    return { result, dispatches: dispatch.mock.calls.length, workgroups, readBacks: map.mock.calls.length };
  } finally {
    dispatch.mockRestore();
    map.mockRestore();
  }
}
