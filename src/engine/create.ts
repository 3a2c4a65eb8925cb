import { atMost, describe, object, oneOf } from '../core/check.js';
import { bad } from '../core/errors.js';
import { LINE_LIST, LINE_STRIP, POINT_LIST, type Topology, TRIANGLE_LIST } from '../core/geometry.js';
import { LIMITS } from '../core/limits.js';
import { POINTS, primitiveColumns, TRANSFORMED } from '../core/output.js';
import type { BackendName, Input, LineOptions, Options, View } from '../core/types.js';
import type { Tuning } from '../webgpu/backend.js';
import { choose } from './choose.js';
import { EngineCore, type Task } from './engine.js';
import { imagesTask } from './images.js';
import { checkRequest, type Request } from './request.js';
import { rowsTask } from './rows.js';
import type { Engine, EngineOptions, Operation } from './types.js';

/** Starts an engine. A back end named in `options` that cannot start rejects with `'unavailable'`. */
export function createEngine(options: EngineOptions = {}): Promise<Engine> {
  return createEngineWith(options, {});
}

/** @internal */
export async function createEngineWith(options: EngineOptions, tuning: Tuning): Promise<Engine> {
  const { device } = object(options, 'options');
  const backend = oneOf(options.backend, 'backend', ['auto', 'webgpu', 'wasm', 'reference']);
  if (device !== undefined && typeof device?.createComputePipeline !== 'function') {
    throw bad('device', `is ${describe(device)}; expected a GPUDevice`);
  }
  const core = new EngineCore(
    await choose({ backend, device }, tuning),
    device ? undefined : (lastResort) => choose({ backend }, tuning, lastResort),
  );

  /** Checks a call at once, turning what that throws into a rejection, and queues it. */
  function operation<R, Extra>(
    topologyOf: (options: Extra) => Topology,
    taskOf: (request: Request, options: Extra) => Task<R>,
  ): Operation<R, Extra> {
    return ((input: Input, view: View | View[], given: unknown = {}): Promise<R | R[]> => {
      const options = given as Options<unknown> & Extra;
      try {
        core.checkAlive();
        const request = checkRequest(core, input, view, object(options, 'options'), topologyOf(options));
        return core.perform(request, options, taskOf(request, options));
      } catch (error) {
        return Promise.reject(error);
      }
    }) as Operation<R, Extra>;
  }
  const points = (): Topology => POINT_LIST;
  const lines = ({ topology }: LineOptions): Topology =>
    oneOf(topology, 'topology', ['list', 'strip']) === 'list' ? LINE_LIST : LINE_STRIP;

  return {
    get backend(): BackendName {
      return core.choice.backend.name;
    },
    get description(): string {
      return core.choice.description;
    },
    upload: (geometry) => core.upload(geometry),
    transform: operation(points, (request, options) => {
      const space = oneOf(options.space, 'space', ['screen', 'clip', 'ndc']);
      atMost(request.total, LIMITS.vertices, 'views', 'the number of vertices over all views');
      return rowsTask(request, TRANSFORMED, (backend, job, output) => backend.transform(job, space, output));
    }),
    project: operation(points, (request) =>
      rowsTask(request, POINTS, (backend, job, output) => backend.project(job, output)),
    ),
    clipLines: operation(lines, (request) =>
      rowsTask(request, primitiveColumns(2), (backend, job, output) => backend.clip(job, 'none', output)),
    ),
    clipTriangles: operation(
      () => TRIANGLE_LIST,
      (request, options) => {
        const cull = oneOf(options.cull, 'cull', ['none', 'back', 'front']);
        return rowsTask(request, primitiveColumns(3), (backend, job, output) => backend.clip(job, cull, output));
      },
    ),
    rasterize: operation(points, imagesTask),
    destroy: () => core.destroy(),
  };
}
