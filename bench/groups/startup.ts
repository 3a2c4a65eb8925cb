import type { Points } from '../../src/core/types.js';
import { createEngineWith } from '../../src/engine/create.js';
import type { Engine } from '../../src/index.js';
import type { Bench } from '../bench.js';
import { BACKENDS } from '../contestants/engine.js';
import { randomCloud } from '../scenes.js';
import type { Runner } from '../types.js';
import { checkPoints } from '../validate.js';

/** Each sample is a new engine. Only the first finds the browser's caches empty, so it is also listed alone. */
export async function run(bench: Bench): Promise<void> {
  const { positions, view } = randomCloud(1000);
  for (const backend of BACKENDS) {
    const runner: Runner<[Engine, Points]> = {
      async run(): Promise<[Engine, Points]> {
        const engine = await createEngineWith({ backend, threads: 1 }, { shape: bench.settings.shape });
        return [engine, await engine.project(positions, view)];
      },
      check([engine, result]): number {
        engine.destroy();
        return checkPoints(positions, view, result);
      },
    };
    await bench.race([{ name: `${backend}, first engine`, cold: true, start: () => runner }], 1);
    await bench.race([{ name: `${backend}, later engines`, cold: true, start: () => runner }]);
  }
}
