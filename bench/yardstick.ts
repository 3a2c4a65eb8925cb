// The bytes a second of the fastest copy kernel, which stand beside those of the engine's kernels in every group.
import { Bench } from './bench.js';
import { copyKernels } from './contestants/copy.js';
import { VERTEX_BYTES } from './contestants/engine.js';
import { mainCloud } from './scenes.js';
import type { Contestant, Measurement } from './types.js';

const MOST_REPEATS = 3;

let kept: Measurement | undefined;

/** Each run measures its own. */
export function forgetYardstick(): void {
  kept = undefined;
}

/** Takes it from a race of the copy kernels on the main scene. */
export function keepYardstick({ measurements, settings }: Bench, copies: Contestant[]): void {
  const times = measurements.filter(({ name }) => copies.some((copy) => name === `${copy.name}: kernel`));
  const [fastest] = times.sort((a, b) => a.median - b.median);
  kept = fastest && { ...fastest, name: 'the fastest copy kernel', traffic: 2 * VERTEX_BYTES * settings.points };
}

/** Adds it to a group that has timed kernels, and races the copy kernels first if no group of this run has. */
export async function addYardstick({ measurements, problems, settings }: Bench): Promise<void> {
  if (!measurements.some(({ traffic }) => traffic)) return;
  if (!kept) {
    const aside = new Bench(settings);
    const copies = copyKernels(mainCloud(settings));
    await aside.race(copies, Math.min(settings.repeats, MOST_REPEATS));
    problems.push(...aside.problems);
    keepYardstick(aside, copies);
  }
  if (kept) measurements.push(kept);
}
