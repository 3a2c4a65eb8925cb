import type { Bench } from '../bench.js';
import { projecting } from '../contestants/engine.js';
import { textbook } from '../contestants/textbook.js';
import { threeCompute } from '../contestants/tsl.js';
import { randomCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const scene = randomCloud(bench.settings.points);
  await bench.race([projecting('webgpu', scene, bench.settings), textbook(scene), threeCompute(scene)]);
  bench.target("webgpu's speed over the textbook program's", 'textbook', 'webgpu', { atLeast: 1.6 });
  bench.target("webgpu's speed over three.js TSL's", 'three.js TSL', 'webgpu', { atLeast: 1 });
}
