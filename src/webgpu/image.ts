// A depth image. Batches draw into planes that stay on the device, and the read-back is queued right behind them.

import { clearPixels, deliverPixels, type Raster } from '../core/image.js';
import { keyedView } from '../core/scan.js';
import type { GpuJob } from './batches.js';
import { imageParams } from './image-params.js';
import { type Outputs, outputsOf } from './pass.js';
import type { Submission } from './round-trips.js';
import { type Runner, reportBatch } from './runner.js';

const PLANES = ['keys', 'sources', 'depth', 'w'].map((name) => ({ name }));
/** A batch reads back only its stamp, so this bounds just the work that an abort has to wait out. */
const AHEAD = 32;
/** The parts in which the largest images are read, so that they are never all mapped at once. */
const PARTS_AHEAD = 8;

export async function readImage(runner: Runner, given: GpuJob, raster: Raster): Promise<void> {
  const [view] = given.views;
  const job = given.topology.corners === 3 ? { ...given, views: [keyedView(view, raster.keyIsDepth)] } : given;
  const program = await runner.programOf(job);
  const { pass, batchSize } = runner;
  const { width, height } = raster.image;
  const pixels = width * height;
  const params = imageParams(view, job.settings, raster.keyIsDepth);
  let planes: Outputs | undefined;

  const part = (first: number): Submission => {
    const count = Math.min(batchSize, pixels - first);
    return {
      prepare: (stamp) => pass.configure({ stamp }),
      compute: () => Object.values(planes ?? {}).map((buffer) => ({ buffer, offset: 4 * first, bytes: 4 * count })),
      receive(mapped, at) {
        const [keys, , depth, w] = at.map((offset) => new Float32Array(mapped, offset, count));
        deliverPixels(raster, { keys, sources: new Uint32Array(mapped, at[1], count), depth, w }, first);
      },
    };
  };
  function* parts(from: number, end: number): Generator<Submission> {
    for (let first = from; first < Math.min(end, pixels); first += batchSize) yield part(first);
  }

  let drawn = false;
  function* submissions(): Generator<Submission> {
    for (const batch of runner.batchesOf(job, program.windowTiles)) {
      drawn = true;
      yield {
        prepare(stamp) {
          runner.load(job, program, batch);
          pass.configure({ ...params, stamp });
        },
        compute(encoder) {
          const clearing = planes ? 0 : pixels;
          planes ??= outputsOf(
            PLANES,
            runner.regions(PLANES.map(() => 4 * pixels)).map(({ buffer }) => buffer),
          );
          pass.dispatch(encoder, planes, clearing);
          return [];
        },
        receive() {},
        finish: () => reportBatch(job, batch),
      };
    }
    if (drawn) yield* parts(0, PARTS_AHEAD * batchSize);
  }
  await runner.run(job, submissions(), AHEAD);
  job.call.check();
  if (!drawn) return clearPixels(raster);
  return runner.run(job, parts(PARTS_AHEAD * batchSize, pixels), PARTS_AHEAD);
}
