import { atMost, describe, object, oneOf, whole } from '../core/check.js';
import { bad } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { OPERATION_NAMES, OPERATIONS, type OperationName } from '../core/operations.js';
import type { BackendName, Input, Options, PickOptions, View } from '../core/types.js';
import type { Tuning } from './choose.js';
import { EngineCore } from './engine.js';
import { imagesTask } from './images.js';
import { pickTask } from './pick.js';
import { checkRequest } from './request.js';
import { rowsTask } from './rows.js';
import type { Engine, EngineOptions } from './types.js';

/** Starts an engine. A back end named in `options` that cannot start rejects with `'unavailable'`. */
export function createEngine(options: EngineOptions = {}): Promise<Engine> {
  return createEngineWith(options, {});
}

/** @internal */
export async function createEngineWith(options: EngineOptions, tuning: Tuning): Promise<Engine> {
  const { device, threads } = object(options, 'options');
  const backend = oneOf(options.backend, 'backend', ['auto', 'webgpu', 'wasm', 'reference']);
  if (device !== undefined && typeof device?.createComputePipeline !== 'function') {
    throw bad('device', `is ${describe(device)}; expected a GPUDevice`);
  }
  if (threads !== undefined) atMost(whole(threads, 'threads', 1), LIMITS.threads, 'threads');
  const core = await EngineCore.start({ backend, device, threads }, tuning);
  const operations = Object.fromEntries(OPERATION_NAMES.map((name) => [name, methodOf(core, name)]));
  return {
    get backend(): BackendName {
      return core.choice.backend.name;
    },
    get description(): string {
      return `${core.choice.backend.description}: ${core.choice.reason}`;
    },
    // `geometries.map(engine.upload)` passes an index.
    upload: (geometry, given) => core.upload(geometry, typeof given === 'number' ? {} : given),
    pick: pickOf(core) as Engine['pick'],
    ...(operations as Pick<Engine, OperationName>),
    destroy: () => core.destroy(),
  };
}

/** The method checks a call at once, turning what that throws into a rejection, and queues it. */
function methodOf(core: EngineCore, operation: OperationName): unknown {
  const taskOf = OPERATIONS[operation].gives === 'image' ? imagesTask : rowsTask;
  return (input: Input, view: View | View[], options: Options<unknown> = {}): Promise<unknown> => {
    try {
      core.checkAlive();
      const request = checkRequest(core, operation, input, view, object(options, 'options'));
      return core.perform(request, options, taskOf(request));
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

function pickOf(core: EngineCore): unknown {
  return async (input: Input, view: View | View[], options: PickOptions): Promise<unknown> => {
    core.checkAlive();
    const [request, task] = pickTask(checkRequest(core, 'project', input, view, object(options, 'options')), options);
    return core.perform(request, options, task);
  };
}
