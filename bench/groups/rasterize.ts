import type { Bench } from '../bench.js';
import { BACKENDS } from '../contestants/engine.js';
import { depthLoop, rasterizing } from '../contestants/images.js';
import { randomCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const scene = randomCloud(bench.settings.points);
  const loop = depthLoop(scene);
  await bench.race([...BACKENDS.map((backend) => rasterizing(backend, scene, bench.settings)), loop]);
  bench.target("wasm's speed over a plain depth-buffer loop's", loop.name, 'wasm', { atLeast: 2 });
  bench.compare("webgpu's speed over a plain depth-buffer loop's", loop.name, 'webgpu');
}
