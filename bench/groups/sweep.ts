import { grouped } from '../../src/core/errors.js';
import type { Bench } from '../bench.js';
import { randomCloud, viewOfCube } from '../scenes.js';
import { reusedAndNew } from './allocation.js';

const SIZES = [1e3, 1e4, 1e5, 1e6, 1e7, 4e7];
const PERCENTS = [1, 33, 100];

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  for (const size of SIZES.filter((size) => size <= Math.max(10 * settings.points, SIZES[0]))) {
    const cloud = randomCloud(size);
    for (const percent of PERCENTS) {
      const scene = { ...cloud, view: viewOfCube(percent / 100) };
      // One at a time: a single result of the largest size is 800 MB.
      for (const one of reusedAndNew(scene, settings, `${grouped(size)}, ${percent}%, `)) await bench.race([one]);
    }
  }
}
