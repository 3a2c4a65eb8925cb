// The package's stand-ins for WebGPU's types must merge with the real ones.
import { createEngine } from 'clipspace';
import { sourcesOn } from './types.js';

export async function bytesOn(device: GPUDevice): Promise<number> {
  // @ts-expect-error: not a device
  await createEngine({ device: device.queue });
  await createEngine({ device });
  return (await sourcesOn(device)).size;
}
