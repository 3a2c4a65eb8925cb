import { create } from 'webgpu';

/** Dawn frees its instance, and every device with it, when this object is collected. */
let gpu: GPU | undefined;

export interface DeviceKind {
  features?: GPUFeatureName[];
  compatibility?: boolean;
  /** Raises `maxBufferSize` to the adapter's own. */
  largest?: boolean;
}

/** A real device with default limits and no optional feature unless asked, and the errors that nothing captured on it. */
export async function openDevice({ features = [], compatibility = false, largest = false }: DeviceKind = {}) {
  gpu ??= create([]);
  const adapter = await gpu.requestAdapter(compatibility ? { featureLevel: 'compatibility' } : {});
  if (!adapter) throw new Error('Dawn found no WebGPU adapter; install a Vulkan driver, or Chromium for SwiftShader');
  const requiredLimits = largest ? { maxBufferSize: adapter.limits.maxBufferSize } : {};
  const device = await adapter.requestDevice({ requiredFeatures: features, requiredLimits });
  const errors: string[] = [];
  device.addEventListener('uncapturederror', (event) => errors.push(event.error.message));
  return { device, errors };
}

/** Counts the bytes of the buffers that are made on a device from now on and not yet destroyed. */
export function watchMemory(device: GPUDevice) {
  const memory = { live: 0, peak: 0, created: 0 };
  const createBuffer = device.createBuffer.bind(device);
  device.createBuffer = (descriptor) => {
    const buffer = createBuffer(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    let held = descriptor.size;
    memory.created++;
    memory.live += held;
    memory.peak = Math.max(memory.peak, memory.live);
    buffer.destroy = () => {
      memory.live -= held;
      held = 0;
      return destroy();
    };
    return buffer;
  };
  return memory;
}
