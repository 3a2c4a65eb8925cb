import { describe } from '../../core/check.js';
import { bad } from '../../core/errors.js';
import { explain } from '../loss.js';
import { Programs } from '../programs.js';
import { scoped } from '../scopes.js';
import type { Shape } from '../shaders.js';
import { RecorderCore } from './core.js';
import { checkOptions } from './options.js';
import { compile } from './programs.js';
import type { Recorded, Recorder, RecorderOptions } from './types.js';

/**
 * Compiles an operation's kernels on the app's device, and allocates its outputs. Bad options reject with
 * `'invalid-input'`, a capacity past the device's limits with `'limit-exceeded'`, a failed allocation with
 * `'out-of-memory'`, a lost device with `'device-lost'`, and a device that cannot run the kernels with `'unavailable'`.
 * The app's error scopes see none of this.
 */
export function createRecorder<O extends Recorded>(
  device: GPUDevice,
  options: RecorderOptions<O>,
): Promise<Recorder<O>> {
  return createRecorderWith(device, options);
}

/** @internal */
export async function createRecorderWith<O extends Recorded>(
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
    const programs = await compile(Programs.of(device, forced), setup);
    await scoped(device, () => {
      core = new RecorderCore(device, programs, setup);
    });
  } catch (error) {
    core?.destroy();
    throw await explain(device, error);
  }
  const views = core.targets.map(({ outputs }) => outputs);
  const recorder: object = {
    capacity: setup.capacity,
    ...views[0],
    views,
    record: core.record.bind(core),
    destroy: core.destroy.bind(core),
  };
  return recorder as Recorder<O>;
}
