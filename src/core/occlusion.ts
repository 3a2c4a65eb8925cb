import { describe, finite, object, typeOf } from './check.js';
import { depthScale } from './depth.js';
import { bad } from './errors.js';
import { EMPTY, imageSize } from './image.js';
import type { DepthImage, Points, RasterOptions, View } from './types.js';
import { checkView } from './view.js';

export interface OcclusionOptions extends Pick<RasterOptions, 'keep'> {
  /** How far a point may lie behind its pixel's and still show, along the view axis in the positions' units. Default 0. */
  tolerance?: number;
}

/** Two kernels may round one point's w or depth differently, by this share of it at most. */
const ROUNDING = 2 ** -20;

/**
 * Tells which points are hidden: 1 for each row of `points` whose pixel in `image` holds a nearer point, else 0.
 * Both are results of `view`, though not necessarily of the same geometry. Draw the image with a `pointSize`
 * that closes the gaps in a surface, and give a `tolerance` so that a sloping one does not hide itself.
 */
export function hiddenPoints(
  points: Points,
  image: DepthImage,
  view: View,
  options: OcclusionOptions = {},
): Uint8Array {
  const checked = checkView(view);
  const [width, height] = imageSize(checked);
  const { screen, count } = object(points, 'points');
  if (typeOf(screen) !== 'Float32Array' || screen.length !== 4 * count) {
    throw bad('points.screen', `is ${describe(screen)}, not four floats a point; expected what project gave`);
  }
  const planes = [object(image, 'image').sources, image.depth, image.w];
  if (image.width !== width || planes.some((plane) => plane?.length !== width * height)) {
    throw bad('image', `is not what rasterize gives for a viewport of ${width} × ${height} pixels`);
  }
  const tolerance = finite(object(options, 'options').tolerance ?? 0, 'tolerance');
  if (tolerance < 0) throw bad('tolerance', `is ${tolerance}; expected 0 or more`);
  // Far away, float32 depth is too coarse, and w is not. A parallel view has only depth.
  const { parallel, radial, perUnit, away, distance } = depthScale(checked, options.keep);
  const [drawn, column] = parallel ? [image.depth, 2] : [image.w, 3];

  const hidden = new Uint8Array(count);
  for (let i = 0; i < count; i++) {
    // The far edge belongs to the last pixel.
    const x = Math.max(0, Math.min(width - 1, Math.floor(screen[4 * i] - checked.x)));
    const y = Math.max(0, Math.min(height - 1, Math.floor(screen[4 * i + 1] - checked.y)));
    const pixel = y * width + x;
    const own = screen[4 * i + column];
    const depth = screen[4 * i + 2];
    const behind = radial
      ? away * (distance(depth, own) - distance(image.depth[pixel], own)) > tolerance &&
        Math.abs(depth - image.depth[pixel]) > ROUNDING * Math.abs(depth)
      : away * (own - drawn[pixel]) > tolerance * perUnit + ROUNDING * Math.abs(own);
    hidden[i] = Number(behind && image.sources[pixel] !== EMPTY);
  }
  return hidden;
}
