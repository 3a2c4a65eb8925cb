import { grouped } from '../../src/core/errors.js';
import type { Bench } from '../bench.js';
import { BACKENDS, projecting } from '../contestants/engine.js';
import { firstOf, randomCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  const large = randomCloud(10 * settings.points);
  const small = firstOf(large, settings.points);
  for (const backend of BACKENDS) {
    const [one, ten] = [small, large].map((scene) =>
      projecting(backend, scene, settings, { name: `${backend}, ${grouped(scene.count)}`, report: 'memory' }),
    );
    await bench.race([one, ten]);
    bench.target(`${backend}'s time on ten times the points`, ten.name, one.name, { atMost: 12 });
    const [less, more] = [one, ten].map(({ name }) => `${name}: working memory`);
    bench.target(`${backend}'s working memory on ten times the points`, more, less, { atMost: 1 });
  }
}
