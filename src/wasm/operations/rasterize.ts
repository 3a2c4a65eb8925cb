import type { Raster } from '../../core/image.js';
import { withCanvas } from '../canvas.js';
import type { Pool } from '../pool.js';
import { forEachTile, tableOf, type WasmJob } from '../tiles.js';

/** Any thread projects. The caller's draws, in order, so there is one image however many threads there are. */
export function rasterize(job: WasmJob, raster: Raster, pool: Pool): Promise<void> {
  const { module } = pool;
  const { pointSize, firstSource } = job.settings;
  const { width, height } = raster.image;
  return withCanvas(module, job, raster, () =>
    forEachTile(pool, job, {
      kernel: 'rasterize',
      columns: [
        ['ROWS', 16],
        ['SOURCES', 4],
      ],
      settings: { width, height, pointSize, firstSource, keyIsDepth: Number(raster.keyIsDepth) },
      deliver(tile, heap, at, rows) {
        const [points, corners] = module.fetch(heap, at, [16 * rows, 4 * rows]);
        const sorted = tile.sources !== undefined;
        const table = sorted ? tableOf(tile, firstSource) : 0;
        module.exports.drawPoints(points, corners, rows, sorted, table, tile.base + firstSource);
      },
    }),
  );
}
