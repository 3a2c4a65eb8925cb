import type { Lens } from '../../src/core/types.js';
import type { Bench } from '../bench.js';
import { BACKENDS, projecting } from '../contestants/engine.js';
import { lensLoop } from '../contestants/lens-loop.js';
import { mainCloud } from '../scenes.js';

/** Barrel distortion for the main scene's camera: 1920 × 1080 and 60°. */
const LENS: Lens = {
  model: 'brown-conrady',
  coefficients: [-0.12, 0.05, 0.001, -0.0005, 0.002],
  fx: 540 * Math.sqrt(3),
  fy: 540 * Math.sqrt(3),
  cx: 960,
  cy: 540,
};

export async function run(bench: Bench): Promise<void> {
  const cloud = mainCloud(bench.settings);
  const scene = { ...cloud, view: { ...cloud.view, lens: LENS } };
  const loop = lensLoop(scene, LENS);
  await bench.race([...BACKENDS.map((backend) => projecting(backend, scene, bench.settings)), loop]);
  bench.target("wasm's speed over the plain loop's", loop.name, 'wasm', { atLeast: 3 });
  bench.compare("webgpu's speed over the plain loop's", loop.name, 'webgpu');
}
