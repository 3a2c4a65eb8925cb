import type { Bench } from '../bench.js';
import { BACKENDS, projecting } from '../contestants/engine.js';
import { looping } from '../contestants/loops.js';
import { randomCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const scene = randomCloud(1000);
  const engines = BACKENDS.map((backend) => projecting(backend, scene, bench.settings));
  await bench.race([...engines, looping('bare loop', scene)]);
  bench.target("wasm's time over the bare loop's", 'wasm', 'bare loop', { atMost: 1 });
  bench.compare("webgpu's time over the bare loop's", 'webgpu', 'bare loop');
}
