import type { Bench } from '../bench.js';
import { recording } from '../contestants/recorder.js';
import { randomCloud } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  // The large scene must differ from the small one at any setting, since measurements go by name.
  const [small, large] = [1000, Math.max(2000, settings.points)].map((count) =>
    recording(randomCloud(count), settings),
  );
  await bench.race([small, large]);
  bench.target('the time to record the large scene over the small one', large.name, small.name, { atMost: 1.25 });
}
