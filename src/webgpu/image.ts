import { clearPixels, deliverPixels, type Raster } from '../core/image.js';
import type { GpuJob } from './batches.js';
import { PLANES, type Runner } from './runner.js';
import { TILE } from './structs.js';

const PHASES = [0, 1, 2];
const named = (planes: GPUBuffer[]): Record<string, GPUBuffer> =>
  Object.fromEntries(PLANES.map((name, i) => [name, planes[i]]));

export async function readImage(runner: Runner, job: GpuJob, raster: Raster): Promise<void> {
  const { pointSize, firstSource } = job.settings;
  const { width, height } = raster.image;
  const pixels = width * height;
  const params = { width, height, pointSize, firstSource, keyIsDepth: Number(raster.keyIsDepth) };
  let planes: GPUBuffer[] | undefined;

  await runner.run(job, ({ slot, kernels: [clear, draw], load }) =>
    slot.submit({
      prepare(stamp) {
        load();
        for (const phase of PHASES) slot.pass.configure({ ...params, stamp, phase });
      },
      compute(encoder) {
        if (!planes) {
          planes = runner.image.map((growable) => growable.reserve(4 * pixels));
          slot.pass.dispatch(encoder, clear, named(planes), 0, Math.ceil(pixels / TILE));
        }
        for (const phase of PHASES) slot.pass.dispatch(encoder, draw, named(planes), phase);
        return [];
      },
      receive() {},
    }),
  );

  job.call.check();
  const drawn = planes;
  if (!drawn) return clearPixels(raster);
  const [slot] = runner.slots;
  for (let first = 0; first < pixels; first += runner.batchSize) {
    const count = Math.min(runner.batchSize, pixels - first);
    await slot.submit({
      prepare: (stamp) => slot.pass.configure({ stamp }),
      compute: () => drawn.map((buffer) => ({ buffer, offset: 4 * first, bytes: 4 * count })),
      receive(mapped, offsets) {
        job.call.check();
        const [keys, , depth, w] = offsets.map((at) => new Float32Array(mapped, at, count));
        deliverPixels(raster, { keys, sources: new Uint32Array(mapped, offsets[1], count), depth, w }, first);
      },
    });
  }
}
