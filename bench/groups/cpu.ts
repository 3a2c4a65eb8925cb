import type { Bench } from '../bench.js';
import { arrayCopy } from '../contestants/copy.js';
import { projecting } from '../contestants/engine.js';
import { LIBRARIES, looping } from '../contestants/loops.js';
import { randomCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const scene = randomCloud(bench.settings.points);
  const loops = [...LIBRARIES, 'bare loop' as const].map((peer) => looping(peer, scene));
  const copy = arrayCopy(scene);
  await bench.race([projecting('wasm', scene, bench.settings), ...loops, copy]);
  bench.target("wasm's speed over the fastest library loop's", [...LIBRARIES], 'wasm', { atLeast: 5 });
  bench.target("wasm's time over a copy's", 'wasm', copy.name, { atMost: 3 });
}
