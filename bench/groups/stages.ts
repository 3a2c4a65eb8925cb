import type { Bench } from '../bench.js';
import { copyKernel } from '../contestants/copy.js';
import { projecting } from '../contestants/engine.js';
import { randomCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const scene = randomCloud(bench.settings.points);
  const engine = projecting('webgpu', scene, bench.settings, { name: 'webgpu, profiled', report: 'stages' });
  const copies = (['plain', 'runs', 'interleaved'] as const).map((style) => copyKernel(scene, style));
  await bench.race([engine, ...copies]);
  const limits = copies.map(({ name }) => `${name}: kernel`);
  bench.target("webgpu's kernel time over the fastest copy kernel's", `${engine.name}: kernels`, limits, { atMost: 2 });
}
