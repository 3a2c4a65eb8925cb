import type { Bench } from '../bench.js';
import { copyKernels } from '../contestants/copy.js';
import { BACKENDS, projecting } from '../contestants/engine.js';
import { mainCloud } from '../scenes.js';
import { keepYardstick } from '../yardstick.js';

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  const scene = mainCloud(settings);
  const engine = projecting('webgpu', scene, settings, { name: 'webgpu, profiled', report: 'stages' });
  const copies = copyKernels(scene);
  const [cpu, gpu] = BACKENDS.map((backend) =>
    projecting(backend, scene, settings, { name: `${backend}, an upload`, uploaded: true }),
  );
  await bench.race([engine, ...copies, cpu, gpu]);
  keepYardstick(bench, copies);
  const limits = copies.map(({ name }) => `${name}: kernel`);
  const [kernels, host] = [`${engine.name}: kernels`, `${gpu.name}: host time`];
  bench.target("webgpu's kernel time over the fastest copy kernel's", kernels, limits, { atMost: 1.7 });
  bench.target("webgpu's host time over wasm's whole call on one thread, on an upload", host, cpu.name, {
    atMost: 0.7,
  });
}
