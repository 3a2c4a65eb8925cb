import type { Bench } from '../bench.js';
import { operating, projecting } from '../contestants/engine.js';
import { asSurvey, asSweep, mainCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  const cloud = mainCloud(settings);
  const scenes = Object.entries({ float32: cloud, float64: asSurvey(cloud), 'stride 4': asSweep(cloud) });
  const types = scenes.slice(0, 2);
  await bench.race([
    ...scenes.map(([layout, scene]) => projecting('wasm', scene, settings, { name: `wasm, ${layout}` })),
    ...types.map(([type, scene]) => operating('upload', 'wasm', scene, settings, { name: `wasm upload, ${type}` })),
  ]);
  bench.target("project's time on float64 over packed float32", 'wasm, float64', 'wasm, float32', { atMost: 1.6 });
  bench.target("project's time on stride 4 over packed float32", 'wasm, stride 4', 'wasm, float32', { atMost: 1.35 });
  for (const [type] of types) {
    bench.target(`upload's time over project's, on ${type}`, `wasm upload, ${type}`, `wasm, ${type}`, { atMost: 3 });
  }
  bench.compare("upload's time on float64 over project's on float32", 'wasm upload, float64', 'wasm, float32');
}
