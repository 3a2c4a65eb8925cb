import { grouped } from '../../src/core/errors.js';
import type { Bench } from '../bench.js';
import { BACKENDS, operating, projecting } from '../contestants/engine.js';
import { frustumLoops, storedSpheres } from '../contestants/frustum.js';
import { NEW_OBJECTS, recordingInstances } from '../contestants/instance-recorder.js';
import { type Crowd, flattened, randomCrowd } from '../instances.js';
import { DEFAULT_SETTINGS } from '../types.js';

const AT_MOST = { wasm: 1.5, webgpu: 2 };

async function project(bench: Bench, count: number): Promise<void> {
  // With all in view, no instance is spared by its box.
  for (const share of [1 / 3, 1]) {
    const crowd = randomCrowd(count, share);
    const flat = flattened(crowd);
    const instanced = { ...flat, given: { geometry: crowd.positions, view: crowd.view } };
    const [label, seen] = [`${grouped(count)} instances`, share === 1 ? ', all in view' : ''];
    for (const backend of BACKENDS) {
      const one = projecting(backend, flat, bench.settings, { name: `${backend}, one buffer${seen}` });
      const many = projecting(backend, instanced, bench.settings, { name: `${backend}, ${label}${seen}` });
      await bench.race([one, many]);
      const name = `${backend}'s time for ${label} over one buffer's${seen}`;
      if (share === 1) bench.compare(name, many.name, one.name);
      else bench.target(name, many.name, one.name, { atMost: AT_MOST[backend] });
    }
  }
}

async function cull(bench: Bench, crowd: Crowd): Promise<void> {
  const ours = operating('cull', 'wasm', crowd, bench.settings, { name: 'wasm, cull' });
  const [loops, stored] = [frustumLoops(crowd), storedSpheres(crowd)];
  await bench.race([ours, ...loops, stored]);
  const names = loops.map(({ name }) => name);
  bench.target("cull's speed on wasm over the faster three.js loop's", names, ours.name, { atLeast: 4 });
  bench.compare("cull's speed on wasm over a loop's on stored spheres", stored.name, ours.name);
}

async function record(bench: Bench, crowd: Crowd): Promise<void> {
  const [one, many] = [randomCrowd(1, 1), crowd].map((each) => recordingInstances(each, bench.settings));
  await bench.race([one, many]);
  bench.target(`the time to record ${grouped(crowd.count)} instances over one`, many.name, one.name, { atMost: 1.25 });
  bench.target('device objects made in steady frames', `${many.name}: ${NEW_OBJECTS}`, 1, { atMost: 0 });
}

export async function run(bench: Bench): Promise<void> {
  const scaled = (count: number): number =>
    Math.max(2, Math.round((count * bench.settings.points) / DEFAULT_SETTINGS.points));
  await project(bench, scaled(50_000));
  const crowd = randomCrowd(scaled(1_000_000));
  await cull(bench, crowd);
  await record(bench, crowd);
}
