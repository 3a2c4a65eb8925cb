import type { Raster } from '../../core/image.js';
import { KEPT_FACING } from '../../core/layout.js';
import { depthsOfKeys, keyedView } from '../../core/scan.js';
import { withCanvas } from '../canvas.js';
import type { Pool } from '../pool.js';
import { forEachTile, type WasmJob } from '../tiles.js';

/** The pixels that one tile should cover at most, so that large triangles do not hold the thread. */
const TILE_PIXELS = 2 ** 22;

/** Any thread clips. The caller's scan-converts, in order, so there is one image however many threads there are. */
export function rasterizeTriangles(job: WasmJob, raster: Raster, pool: Pool): Promise<void> {
  const { module } = pool;
  const { cull, firstSource } = job.settings;
  const [view] = job.views;
  const [low, high] = depthsOfKeys(view, raster.keyIsDepth);
  let most = 16;
  return withCanvas(module, job, raster, () =>
    forEachTile(
      pool,
      { ...job, views: [keyedView(view, raster.keyIsDepth)] },
      {
        kernel: 'clipTriangles',
        columns: [
          ['ROWS', 48],
          ['SOURCES', 4],
        ],
        settings: { facing: KEPT_FACING[cull] },
        limit: () => most,
        deliver({ count }, heap, at, rows) {
          const [corners, sources] = module.fetch(heap, at, [48 * rows, 4 * rows]);
          const pixels = module.exports.drawTriangles(corners, sources, rows, firstSource, low, high);
          most = Math.max(1, Math.min(2 * most, 2 ** 16, Math.floor((count * TILE_PIXELS) / (pixels + 1))));
          job.call.spend(pixels);
        },
      },
    ),
  );
}
