import { ClipspaceError } from '../core/errors.js';
import { unlessLost } from './loss.js';

const FILTERS = ['validation', 'internal', 'out-of-memory'] as const;

/**
 * Runs `work` at once, and rejects with any WebGPU error that it causes, or with the loss of the device. Error scopes
 * are one stack for the whole device, so these are closed before anything else can run, and the app's see none of it.
 */
export async function scoped<T>(device: GPUDevice, work: () => T): Promise<T> {
  for (const filter of FILTERS) device.pushErrorScope(filter);
  let result: T;
  let popped: Promise<GPUError | null>[];
  try {
    result = work();
  } finally {
    // Some implementations reject when the device is lost, which is found out elsewhere.
    popped = FILTERS.map(() => device.popErrorScope().catch(() => null));
  }
  const [memory, internal, validation] = await unlessLost(device, Promise.all(popped));
  // A failed allocation makes every use of its buffer invalid, so it is the cause to report.
  if (memory)
    throw new ClipspaceError('out-of-memory', `the GPU is out of memory: ${memory.message}`, { cause: memory });
  const error = internal ?? validation;
  if (error) throw new ClipspaceError('internal', `WebGPU reported: ${error.message}`, { cause: error });
  return result;
}
