import { describe, finite, object, oneOf, typeOf } from './check.js';
import { invalid } from './errors.js';
import { EMPTY, imageSize } from './image.js';
import { foldRows, Row } from './rows.js';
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
    throw invalid(`points.screen is ${describe(screen)}, not four floats a point; expected what project gave`);
  }
  const planes = [object(image, 'image').sources, image.depth, image.w];
  if (image.width !== width || planes.some((plane) => plane?.length !== width * height)) {
    throw invalid(`image is not what rasterize gives for a viewport of ${width} × ${height} pixels`);
  }
  const tolerance = finite(object(options, 'options').tolerance ?? 0, 'tolerance');
  if (tolerance < 0) throw invalid(`tolerance is ${tolerance}; expected 0 or more`);
  const keep = oneOf(options.keep, 'keep', ['least', 'greatest']) === 'least' ? 1 : -1;

  // Far away, float32 depth is too coarse, and w is not. A parallel view has only depth.
  const rows = foldRows(checked);
  const slopeOf = (row: number): number => Math.hypot(rows[row], rows[row + 1], rows[row + 2]);
  const span = checked.maxDepth - checked.minDepth;
  const parallel = slopeOf(Row.w) === 0;
  const [drawn, column] = parallel ? [image.depth, 2] : [image.w, 3];
  const perUnit = parallel ? Math.abs((span * slopeOf(Row.z)) / rows[Row.w + 3]) : slopeOf(Row.w);
  const away = parallel ? keep : keep * Math.sign(span) * -Math.sign(zAtEye(rows));

  const hidden = new Uint8Array(count);
  for (let i = 0; i < count; i++) {
    // The far edge belongs to the last pixel.
    const x = Math.max(0, Math.min(width - 1, Math.floor(screen[4 * i] - checked.x)));
    const y = Math.max(0, Math.min(height - 1, Math.floor(screen[4 * i + 1] - checked.y)));
    const pixel = y * width + x;
    const own = screen[4 * i + column];
    const behind = away * (own - drawn[pixel]) > tolerance * perUnit + ROUNDING * Math.abs(own);
    hidden[i] = Number(behind && image.sources[pixel] !== EMPTY);
  }
  return hidden;
}

/** Clip z where x, y and w are 0. Along any ray, z / w is this over w plus a constant. */
function zAtEye(rows: readonly number[]): number {
  const volume = (a: number, b: number, c: number): number =>
    rows[a] * (rows[b + 1] * rows[c + 2] - rows[b + 2] * rows[c + 1]) +
    rows[a + 1] * (rows[b + 2] * rows[c] - rows[b] * rows[c + 2]) +
    rows[a + 2] * (rows[b] * rows[c + 1] - rows[b + 1] * rows[c]);
  const { x, y, z, w } = Row;
  const others = volume(z, y, w) * rows[x + 3] + volume(x, z, w) * rows[y + 3] + volume(x, y, z) * rows[w + 3];
  return rows[z + 3] - others / volume(x, y, w);
}
