// Every operation that the library describes, so that none goes unmeasured.
import { OPERATION_NAMES, OPERATIONS, type OperationName } from '../../src/core/operations.js';
import type { Bench } from '../bench.js';
import { BACKENDS, type Backend, operating } from '../contestants/engine.js';
import { mainCloud, randomSoup } from '../scenes.js';

/** Times as long as `project`. The rest are only shown. */
const AT_MOST: Record<Backend, Partial<Record<OperationName, number>>> = {
  wasm: { transform: 1.4 },
  webgpu: { clipLines: 2.5, clipTriangles: 4, rasterize: 5 },
};

/** `cull` reads no vertices, and `rasterizeTriangles` takes its time by area. Each has its own group. */
const NAMES = OPERATION_NAMES.filter((name) => OPERATIONS[name].gives !== 'instances' && name !== 'rasterizeTriangles');

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  const soups = ([2, 3] as const).map((corners) => randomSoup(corners, Math.ceil(settings.points / corners), 0.05));
  const scenes = [mainCloud(settings), ...soups];
  for (const backend of BACKENDS) {
    const on = (name: OperationName): string => `${name} on ${backend}`;
    await bench.race(
      NAMES.map((name) => operating(name, backend, scenes[OPERATIONS[name].corners - 1], settings, { name: on(name) })),
    );
    for (const name of NAMES.filter((each) => each !== 'project')) {
      const ratio = [`${name}'s time over project's, on ${backend}`, on(name), on('project')] as const;
      const atMost = AT_MOST[backend][name];
      if (atMost) bench.target(...ratio, { atMost });
      else bench.compare(...ratio);
    }
  }
}
