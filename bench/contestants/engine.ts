import type { Points, Primitives, View } from '../../src/core/types.js';
import { createEngineWith } from '../../src/engine/create.js';
import { compareToReference } from '../../src/index.js';
import type { Profile } from '../../src/webgpu/profile.js';
import { meterBuffers, requestDevice } from '../device.js';
import type { Scene, Soup } from '../scenes.js';
import type { Contestant, Runner, Settings } from '../types.js';
import { checkPoints } from '../validate.js';
import { checkPrimitives } from '../validate-clipping.js';

export const BACKENDS = ['wasm', 'webgpu'] as const;
export type Backend = (typeof BACKENDS)[number];

/** The reference is written to be read, so it gets only this many points of a result. */
const REFERENCE_POINTS = 8192;

export interface Variant {
  name?: string;
  /** Allocate each result, instead of passing the last as `into`. */
  fresh?: boolean;
  /** Upload once, outside the timed region. */
  uploaded?: boolean;
  /** Project these in one call, instead of the scene's view. */
  views?: View[];
  /** Also give the back end's peak memory, or the time of each stage, which slows it. */
  report?: 'memory' | 'stages';
}

/** Holds the start of a result to the documented error bound, which is tighter than 0.01 px. */
async function checkBound(scene: Scene, view: View, { sources, screen }: Points, uploaded: boolean): Promise<void> {
  const { first, count: covered } = view.range ?? { first: 0, count: scene.count };
  const from = sources[0] ?? first;
  const range = { first: from, count: Math.min(REFERENCE_POINTS, first + covered - from) };
  const beyond = sources.findIndex((source) => source >= from + range.count);
  const count = beyond < 0 ? sources.length : beyond;
  const part = { count, sources: sources.subarray(0, count), screen: screen.subarray(0, 4 * count) };
  const { ok, messages } = await compareToReference(scene.positions, { ...view, range }, part, { uploaded });
  if (!ok) throw new Error(messages.join('; '));
}

/** `project` on an engine of its own. */
export function projecting(backend: Backend, scene: Scene, { shape }: Settings, variant: Variant = {}): Contestant {
  const { name = backend, fresh, uploaded = false, views, report } = variant;
  const start = async (): Promise<Runner<Points | Points[]>> => {
    const profile: Profile = { uploadMs: 0, kernelMs: 0, readMs: 0, deviceBytes: 0 };
    const device = report && backend === 'webgpu' ? await requestDevice('default') : undefined;
    // A profiled WebGPU engine overlaps nothing and so holds fewer buffers: its memory is metered from outside.
    const meter = device && report === 'memory' ? meterBuffers(device) : undefined;
    const engine = await createEngineWith(
      { backend, device },
      { shape, profile: report && !meter ? profile : undefined },
    );
    const input = uploaded ? await engine.upload(scene.positions) : scene.positions;
    const project = (into: Points | Points[] | undefined): Promise<Points | Points[]> =>
      views
        ? engine.project(input, views, { into: into as Points[] | undefined })
        : engine.project(input, scene.view, { into: into as Points | undefined });

    let last: Points | Points[] | undefined;
    let resultBytes = 0;
    let bounded = false;
    return {
      async run(): Promise<Points | Points[]> {
        const result = await project(fresh ? undefined : last);
        last = fresh ? undefined : result;
        return result;
      },
      async check(result): Promise<number> {
        const results = [result].flat();
        const seen = views ?? [scene.view];
        if (!bounded) await checkBound(scene, seen[0], results[0], uploaded);
        bounded = true;
        resultBytes = results[0].screen.buffer.byteLength + results[0].sources.buffer.byteLength;
        return seen.reduce((sum, view, i) => sum + checkPoints(scene.positions, view, results[i]), 0);
      },
      clocks: { upload: () => profile.uploadMs, kernels: () => profile.kernelMs, 'read-back': () => profile.readMs },
      memory:
        report === 'memory'
          ? { 'working memory': meter ?? (() => profile.deviceBytes), 'result memory': () => resultBytes }
          : {},
      close(): void {
        engine.destroy();
        device?.destroy();
      },
    };
  };
  return { name, points: scene.count, start };
}

/** `clipLines` or `clipTriangles` on an engine of its own, reusing its result. */
export function clipping(backend: Backend, soup: Soup, { shape }: Settings, name: string): Contestant {
  const start = async (): Promise<Runner<Primitives>> => {
    const engine = await createEngineWith({ backend }, { shape });
    let into: Primitives | undefined;
    return {
      async run(): Promise<Primitives> {
        const { positions, view, corners } = soup;
        into = await (corners === 2
          ? engine.clipLines(positions, view, { into })
          : engine.clipTriangles(positions, view, { into }));
        return into;
      },
      check: (result) => checkPrimitives(soup, result),
      close: () => engine.destroy(),
    };
  };
  return { name, points: soup.count, start };
}
