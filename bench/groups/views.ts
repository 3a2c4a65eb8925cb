import { mat4d } from 'wgpu-matrix';
import { grouped } from '../../src/core/errors.js';
import type { Bench } from '../bench.js';
import { BACKENDS, projecting } from '../contestants/engine.js';
import { randomCloud } from '../scenes.js';
import { DEFAULT_SETTINGS } from '../types.js';

const VERTICES = 4096;

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  const length = Math.max(2, Math.round((1000 * settings.points) / DEFAULT_SETTINGS.points));
  const scene = randomCloud(length * VERTICES);
  // Every view has a matrix of its own, turned so little that as many points stay visible.
  const views = Array.from({ length }, (_, i) => ({
    matrix: mat4d.rotateY(Array.from(scene.view.matrix), (0.01 * i) / length),
    viewport: scene.view.viewport,
    range: { first: i * VERTICES, count: VERTICES },
  }));
  for (const backend of BACKENDS) {
    const label = `${grouped(length)} views`;
    const one = projecting(backend, scene, settings, { name: `${backend}, one view`, uploaded: true });
    const many = projecting(backend, scene, settings, { name: `${backend}, ${label}`, uploaded: true, views });
    await bench.race([one, many]);
    bench.target(`${backend}'s time for ${label} over one view's`, many.name, one.name, { atMost: 1.5 });
  }
}
