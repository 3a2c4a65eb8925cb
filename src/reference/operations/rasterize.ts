import type { Job } from '../../core/backend.js';
import { Equation, evaluate, foldEquations } from '../../core/equations.js';
import { deliverPixels, EMPTY, type Raster } from '../../core/image.js';
import { type Copy, forEachElement } from '../elements.js';
import { screenRow } from '../vertex.js';

/** The first and last column, or row, that a point covers. `at` is measured from the viewport's origin. */
function footprint(at: number, pointSize: number, size: number): [number, number] {
  // The far edge belongs to the last pixel.
  const first = Math.floor(Math.min(at, size - 0.5) - (pointSize - 1) / 2);
  return [Math.max(first, 0), Math.min(first + pointSize, size) - 1];
}

export async function rasterize(job: Job<Copy>, raster: Raster): Promise<void> {
  const { pointSize, firstSource } = job.settings;
  const { keyIsDepth } = raster;
  const { width, height } = raster.image;
  const equations = foldEquations(job.views[0]);
  const keys = new Float32Array(width * height);
  const sources = new Uint32Array(width * height).fill(EMPTY);
  const depth = new Float32Array(width * height).fill(Infinity);
  const w = depth.slice();
  await forEachElement(
    job,
    ({ view, source, vertices: [{ outcode, position, ndc, clip, divisor }] }) => {
      if (outcode !== 0) return;
      const row = screenRow(view, ndc, clip[3]);
      // The key is float32 by definition, so that an image can be added to on any back end.
      const radial = view.lens?.radial?.slice(keyIsDepth ? 0 : 2);
      const above = radial
        ? radial[0] * divisor + radial[1]
        : evaluate(equations, keyIsDepth ? Equation.z : Equation.far, ...position);
      const key = Math.fround(Math.max(0, above / divisor));
      const [left, right] = footprint(row[0] - view.x, pointSize, width);
      const [top, bottom] = footprint(row[1] - view.y, pointSize, height);
      for (let y = top; y <= bottom; y++) {
        for (let pixel = y * width + left; pixel <= y * width + right; pixel++) {
          if (key < keys[pixel] || (key === keys[pixel] && firstSource + source > sources[pixel])) continue;
          keys[pixel] = key;
          sources[pixel] = firstSource + source;
          depth[pixel] = row[2];
          w[pixel] = row[3];
        }
      }
    },
    pointSize * pointSize,
  );
  deliverPixels(raster, { keys, sources, depth, w }, 0);
}
