import type { Bench } from '../bench.js';
import { projecting } from '../contestants/engine.js';
import { tensorflow } from '../contestants/tensorflow.js';
import { randomCloud } from '../scenes.js';

/** Its matrix product takes seconds on the main scene with a software adapter. */
const MOST_POINTS = 131_072;

export async function run(bench: Bench): Promise<void> {
  const scene = randomCloud(Math.min(bench.settings.points, MOST_POINTS));
  const peers = [tensorflow(scene, 'matMul'), tensorflow(scene, 'columns')];
  await bench.race([projecting('webgpu', scene, bench.settings), ...peers]);
  const names = peers.map(({ name }) => name);
  bench.target("webgpu's speed over TensorFlow.js's", names, 'webgpu', { atLeast: 1 });
}
