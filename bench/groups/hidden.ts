import { seenPoints } from '../../src/cloud/index.js';
import { createEngine, type Points } from '../../src/index.js';
import type { Bench } from '../bench.js';
import { operating } from '../contestants/engine.js';
import { mainCloud, type Scene } from '../scenes.js';
import type { Contestant, Runner } from '../types.js';

/** The whole job: it draws the points, projects them, and leaves out the hidden ones. */
function seeing({ positions, view, count }: Scene): Contestant {
  const start = async (): Promise<Runner> => {
    const engine = await createEngine({ backend: 'wasm', threads: 1 });
    const all = await engine.project(positions, view);
    let nearest = 0;
    for (let row = 1; row < all.count; row++) if (all.screen[4 * row + 3] < all.screen[4 * nearest + 3]) nearest = row;
    let into: Points | undefined;
    return {
      async run() {
        into = await seenPoints(engine, positions, view, { into });
      },
      // How well it chooses is for the tests, whose scenes have surfaces.
      check() {
        if (!into?.sources.includes(all.sources[nearest])) throw new Error('the nearest point is missing');
        return undefined;
      },
      close: () => engine.destroy(),
    };
  };
  return { name: 'seenPoints', points: count, start };
}

export async function run(bench: Bench): Promise<void> {
  const scene = mainCloud(bench.settings);
  await bench.race([operating('rasterize', 'wasm', scene, bench.settings, { name: 'rasterize' }), seeing(scene)]);
  bench.target("seenPoints' time over rasterize's", 'seenPoints', 'rasterize', { atMost: 15 });
}
