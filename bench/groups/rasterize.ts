import type { Bench } from '../bench.js';
import { BACKENDS, operating } from '../contestants/engine.js';
import { depthLoop } from '../contestants/images.js';
import { mainCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const scene = mainCloud(bench.settings);
  const loop = depthLoop(scene);
  await bench.race([...BACKENDS.map((backend) => operating('rasterize', backend, scene, bench.settings)), loop]);
  bench.target("wasm's speed over a plain depth-buffer loop's", loop.name, 'wasm', { atLeast: 2 });
  bench.compare("webgpu's speed over a plain depth-buffer loop's", loop.name, 'webgpu');
}
