import type { Bench } from '../bench.js';
import { arrayCopy } from '../contestants/copy.js';
import { projecting } from '../contestants/engine.js';
import { LIBRARIES, looping } from '../contestants/loops.js';
import { mainCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  const scene = mainCloud(settings);
  const one = projecting('wasm', scene, settings);
  const plain = projecting('wasm', scene, settings, { name: 'wasm, plain SIMD', plainSimd: true });
  const all = projecting('wasm', scene, settings, { name: 'wasm, all threads', threads: 'all' });
  const loops = [...LIBRARIES, 'bare loop' as const].map((peer) => looping(peer, scene));
  const copy = arrayCopy(scene);
  await bench.race([one, plain, all, ...loops, copy]);
  bench.target("wasm's speed on one thread over the fastest library loop's", [...LIBRARIES], one.name, { atLeast: 5 });
  bench.target("wasm's speed on all threads over the fastest library loop's", [...LIBRARIES], all.name, { atLeast: 8 });
  bench.target("wasm's time on one thread over a copy's", one.name, copy.name, { atMost: 3, everyRun: true });
  bench.compare("wasm's time without relaxed SIMD over its time by default", plain.name, one.name);
}
