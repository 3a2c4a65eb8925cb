import type { Bench } from '../bench.js';
import { projecting } from '../contestants/engine.js';
import { looping } from '../contestants/loops.js';
import { textbook } from '../contestants/textbook.js';
import { threeCompute } from '../contestants/tsl.js';
import { mainCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const scene = mainCloud(bench.settings);
  const loop = looping('bare loop', scene);
  await bench.race([projecting('webgpu', scene, bench.settings), textbook(scene), threeCompute(scene), loop]);
  bench.target("webgpu's speed over the textbook program's", 'textbook', 'webgpu', { atLeast: 2.4 });
  bench.target("webgpu's speed over three.js TSL's", 'three.js TSL', 'webgpu', { atLeast: 1 });
  bench.compare("webgpu's speed over the bare loop's", loop.name, 'webgpu');
}
