// The engine as a contestant: any operation, on either back end.
import { ClipspaceError } from '../../src/core/errors.js';
import { OPERATIONS, type OperationName } from '../../src/core/operations.js';
import type { Input, Points, Resident, View } from '../../src/core/types.js';
import { createEngineWith } from '../../src/engine/create.js';
import { compareToReference, type Engine } from '../../src/index.js';
import type { Profile } from '../../src/webgpu/profile.js';
import { requestDevice } from '../device.js';
import { Meter } from '../meter.js';
import type { Scene } from '../scenes.js';
import type { Contestant, Figure, Runner, Settings } from '../types.js';
import { columnsOf, type Result, validator } from '../validator.js';

export const BACKENDS = ['wasm', 'webgpu'] as const;
export type Backend = (typeof BACKENDS)[number];

/** The reference is written to be read, so it gets only this many points of a result. */
const REFERENCE_POINTS = 8192;
/** Of a vertex on the device, whatever it was given as. */
export const VERTEX_BYTES = 12;

export interface Variant {
  name?: string;
  /** Allocate each result, instead of passing the last as `into`. */
  fresh?: boolean;
  /** Upload once, outside the timed region. */
  uploaded?: boolean;
  /** The upload's bounds spare the kernels what is out of sight, so only the visible points count as read. */
  culled?: boolean;
  /** Give these to one call, instead of the scene's view. */
  views?: View[];
  /** Default 1. */
  threads?: number | 'all';
  /** Take the WebAssembly module without relaxed SIMD. */
  plainSimd?: boolean;
  /** Also give the back end's peak memory, or the time of each stage, which slows it. */
  report?: 'memory' | 'stages';
}

/** What is timed on an engine. */
interface Work<R> {
  run(): Promise<R>;
  check(result: R): number | undefined | Promise<number | undefined>;
  /** The least that kernels must read and write to give `result`, and the capacity of its buffers. */
  sizes?(result: R): { traffic: number; capacity: number };
}

/** Holds the start of a result to the documented error bound, which is tighter than 0.01 px. */
function checkBound(scene: Scene, view: View, { sources, screen }: Points, uploaded: boolean): void {
  const { first, count: covered } = view.range ?? { first: 0, count: scene.count };
  const from = sources[0] ?? first;
  const range = { first: from, count: Math.min(REFERENCE_POINTS, first + covered - from) };
  const beyond = sources.findIndex((source) => source >= from + range.count);
  const count = beyond < 0 ? sources.length : beyond;
  const part = { count, sources: sources.subarray(0, count), screen: screen.subarray(0, 4 * count) };
  const geometry = scene.given?.geometry ?? scene.positions;
  const { ok, messages } = compareToReference(geometry, { ...view, range }, part, { uploaded });
  if (!ok) throw new Error(messages.join('; '));
}

async function calls(engine: Engine, operation: OperationName, scene: Scene, variant: Variant): Promise<Work<unknown>> {
  const { fresh, uploaded = false, culled, views } = variant;
  const { geometry, view } = scene.given ?? { geometry: scene.positions, view: scene.view };
  const input = uploaded ? await engine.upload(geometry) : geometry;
  const call = engine[operation] as (input: Input, view: View | View[], options: object) => Promise<Result | Result[]>;
  const validators = (views ?? [scene.view]).map((each) => validator(operation, { ...scene, view: each }));
  let into: Result | Result[] | undefined;
  let bounded = operation !== 'project';
  const work: Work<Result | Result[]> = {
    async run() {
      const result = await call(input, views ?? view, { into });
      if (!fresh) into = result;
      return result;
    },
    check(result) {
      const results = [result].flat();
      if (!bounded) checkBound(scene, views?.[0] ?? view, results[0] as Points, uploaded);
      bounded = true;
      return validators.reduce((sum, validate, i) => sum + validate(results[i]), 0);
    },
    sizes(result) {
      const results = [result].flat();
      const columns = results.flatMap((each) => columnsOf(operation, each));
      const read = culled ? (results[0] as Points).count : scene.count * OPERATIONS[operation].corners;
      const least =
        view.instances?.byteLength ??
        (scene.indices ? scene.indices.byteLength + scene.positions.byteLength : VERTEX_BYTES * read);
      return {
        traffic: columns.reduce((sum, { byteLength }) => sum + byteLength, least),
        capacity: [...new Set(columns.map(({ buffer }) => buffer))].reduce((sum, each) => sum + each.byteLength, 0),
      };
    },
  };
  return work;
}

/** Each call destroys the last upload and makes another, which is checked by projecting it. */
function uploads(engine: Engine, scene: Scene): Work<Resident> {
  const { geometry, view } = scene.given ?? { geometry: scene.positions, view: scene.view };
  const validate = validator('project', scene);
  let last: Resident | undefined;
  let into: Points | undefined;
  return {
    async run() {
      last?.destroy();
      last = await engine.upload(geometry);
      return last;
    },
    async check(resident): Promise<undefined> {
      into = await engine.project(resident, view, { into });
      validate(into);
    },
  };
}

async function meterOnce<R>(meter: Meter, work: Work<R>): Promise<Figure[]> {
  const { result, waits, submits, hostMs, kernelMs } = await meter.measure(work.run);
  await work.check(result);
  return [
    { key: 'serial waits', unit: 'count', value: waits },
    { key: 'submits', unit: 'count', value: submits },
    { key: 'host time', unit: 'ms', value: hostMs },
    { key: 'kernel time', unit: 'ms', value: kernelMs, traffic: work.sizes?.(result).traffic },
  ];
}

/** An operation, or `upload`, on an engine of its own. On WebGPU, the device is metered. */
export function operating(
  operation: OperationName | 'upload',
  backend: Backend,
  scene: Scene,
  { shape }: Settings,
  variant: Variant = {},
): Contestant {
  const { name = backend, threads = 1, plainSimd, report } = variant;
  const start = async (): Promise<Runner> => {
    const device = backend === 'webgpu' ? await requestDevice('default') : undefined;
    // A profiled WebGPU engine waits after each stage and holds fewer buffers, so it is metered or profiled, not both.
    const meter = device && report !== 'stages' ? new Meter(device) : undefined;
    const profile: Profile = { uploadMs: 0, kernelMs: 0, readMs: 0, deviceBytes: 0 };
    const engine = await createEngineWith(
      { backend, device, threads: threads === 'all' ? undefined : threads },
      { shape, plainSimd, profile: report && !meter ? profile : undefined },
    );
    const work: Work<unknown> =
      operation === 'upload' ? uploads(engine, scene) : await calls(engine, operation, scene, variant);
    let capacity = 0;
    const memory = { 'working memory': () => meter?.peakBytes ?? profile.deviceBytes, 'result memory': () => capacity };
    return {
      run: work.run,
      check(result) {
        // An engine goes on alone where it can have no workers, and that is no figure for several threads.
        if (threads !== 1 && engine.description.includes(', since ')) {
          throw new ClipspaceError('unavailable', engine.description);
        }
        capacity = work.sizes?.(result).capacity ?? 0;
        return work.check(result);
      },
      inspect: meter && (() => meterOnce(meter, work)),
      clocks: { upload: () => profile.uploadMs, kernels: () => profile.kernelMs, 'read-back': () => profile.readMs },
      memory: report === 'memory' ? memory : {},
      close(): void {
        engine.destroy();
        device?.destroy();
      },
    };
  };
  return { name, points: scene.count, start };
}

export function projecting(backend: Backend, scene: Scene, settings: Settings, variant?: Variant): Contestant {
  return operating('project', backend, scene, settings, variant);
}
