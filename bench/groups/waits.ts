import { grouped } from '../../src/core/errors.js';
import type { Bench } from '../bench.js';
import { operating, VERTEX_BYTES } from '../contestants/engine.js';
import { firstOf, randomCloud } from '../scenes.js';
import { DEFAULT_SETTINGS } from '../types.js';

/** An upload's staging memory is flushed when it holds this much. */
const STAGED_BYTES = 2 ** 26;

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  const scaled = (count: number): number => Math.ceil((count * settings.points) / DEFAULT_SETTINGS.points);
  const large = randomCloud(scaled(16e6));
  const flushes = Math.ceil((VERTEX_BYTES * large.count) / STAGED_BYTES);
  const cases = [
    { operation: 'project', scene: randomCloud(1000), uploaded: false, allowed: 1 },
    { operation: 'project', scene: firstOf(large, scaled(1e6)), uploaded: true, allowed: 1 },
    { operation: 'project', scene: large, uploaded: true, allowed: 3 },
    { operation: 'rasterize', scene: large, uploaded: true, allowed: 1 },
    { operation: 'upload', scene: large, uploaded: false, allowed: flushes },
  ] as const;
  for (const { operation, scene, uploaded, allowed } of cases) {
    const name = `${operation} of ${uploaded ? 'an upload of ' : ''}${grouped(scene.count)}`;
    // The counts do not vary, so one sample will do.
    await bench.race([operating(operation, 'webgpu', scene, settings, { name, uploaded })], 1);
    for (const count of operation === 'upload' ? ['serial waits', 'submits'] : ['serial waits']) {
      bench.target(`${count} in ${name}, over the ${allowed} allowed`, `${name}: ${count}`, allowed, { atMost: 1 });
    }
  }
}
