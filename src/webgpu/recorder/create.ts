import { describe } from '../../core/check.js';
import { bad } from '../../core/errors.js';
import { explain } from '../loss.js';
import { GPU_OPERATIONS } from '../operations/index.js';
import { Programs } from '../programs.js';
import { scoped } from '../scopes.js';
import type { Shape } from '../shaders.js';
import { RecorderCore } from './core.js';
import { checkOptions } from './options.js';
import type { Recorder, RecorderOperation, RecorderOptions } from './types.js';

/**
 * Compiles an operation's kernels on the app's device, and allocates its outputs. Bad options reject with
 * `'invalid-input'`, a capacity past the device's limits with `'limit-exceeded'`, a failed allocation with
 * `'out-of-memory'`, a lost device with `'device-lost'`, and a device that cannot run the kernels with `'unavailable'`.
 * The app's error scopes see none of this.
 */
export function createRecorder<O extends RecorderOperation>(
  device: GPUDevice,
  options: RecorderOptions<O>,
): Promise<Recorder<O>> {
  return createRecorderWith(device, options);
}

/** @internal */
export async function createRecorderWith<O extends RecorderOperation>(
  device: GPUDevice,
  options: RecorderOptions<O>,
  forced?: Shape,
): Promise<Recorder<O>> {
  if (typeof device?.createComputePipeline !== 'function') {
    throw bad('device', `is ${describe(device)}; expected a GPUDevice`);
  }
  const setup = checkOptions(device, options);
  let core!: RecorderCore;
  try {
    const program = await Programs.of(device, forced).get(GPU_OPERATIONS[setup.operation], setup.variant);
    await scoped(device, () => {
      core = new RecorderCore(device, program, setup);
    });
  } catch (error) {
    core?.destroy();
    throw await explain(device, error);
  }
  const [positions, ...others] = core.outputs;
  const recorder: Omit<Recorder, never> = {
    capacity: setup.capacity,
    positions,
    ...Object.fromEntries(setup.columns.slice(1).map(({ name }, i) => [name, others[i]])),
    indirect: core.indirect,
    record: (encoder, geometry, view) => core.record(encoder, geometry, view),
    destroy: () => core.destroy(),
  };
  return recorder as Recorder<O>;
}
