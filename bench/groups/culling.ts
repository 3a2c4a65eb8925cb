import type { Bench } from '../bench.js';
import { BACKENDS, projecting } from '../contestants/engine.js';
import { terrain } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  const scenes = terrain(Math.ceil(2 * Math.sqrt(settings.points)));
  for (const backend of BACKENDS) {
    const all = projecting(backend, scenes.all, settings, { name: `${backend}, view of all`, uploaded: true });
    const name = `${backend}, view of 1%`;
    const patch = projecting(backend, scenes.patch, settings, { name, uploaded: true, culled: true });
    await bench.race([all, patch]);
    bench.target(`${backend}'s speed on a view of 1% over a view of all`, all.name, patch.name, { atLeast: 25 });
  }
}
