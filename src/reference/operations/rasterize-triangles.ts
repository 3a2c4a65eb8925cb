import type { Job } from '../../core/backend.js';
import { deliverPixels, EMPTY, type Raster } from '../../core/image.js';
import { depthsOfKeys, keyedView, SUBPIXELS } from '../../core/scan.js';
import { clipCorners, cornersOf, isCulled, isRejected } from '../clip.js';
import { type Copy, type Element, forEachElement } from '../elements.js';
import { toViewport } from '../vertex.js';

/** x and y are in subpixels. */
type Corner = { x: number; y: number; key: number; w: number };

/** Twice the area of a, b and the point x, y. It is exact, as these are integers. */
function edge(a: Corner, b: Corner, x: number, y: number): number {
  return (b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x);
}

/** Visits each pixel whose centre a triangle covers, with the key and the w there. */
function scan(
  triangle: Corner[],
  width: number,
  height: number,
  visit: (pixel: number, key: number, w: number) => void,
): void {
  const signed = edge(triangle[0], triangle[1], triangle[2].x, triangle[2].y);
  const corners = signed < 0 ? triangle.toReversed() : triangle;
  const edges = corners.map((_, i) => [corners[(i + 1) % 3], corners[(i + 2) % 3]]);
  const owned = edges.map(([a, b]) => b.y < a.y || (b.y === a.y && b.x > a.x));
  const range = (values: number[], size: number): number[] => [
    Math.max(0, Math.floor(Math.min(...values) / SUBPIXELS)),
    Math.min(size - 1, Math.floor(Math.max(...values) / SUBPIXELS)),
  ];
  const [left, right] = range(
    corners.map(({ x }) => x),
    width,
  );
  const [top, bottom] = range(
    corners.map(({ y }) => y),
    height,
  );
  for (let y = top; signed !== 0 && y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const areas = edges.map(([a, b]) => edge(a, b, (x + 0.5) * SUBPIXELS, (y + 0.5) * SUBPIXELS));
      if (!areas.every((area, i) => area > 0 || (area === 0 && owned[i]))) continue;
      const blend = (of: (corner: Corner) => number): number =>
        areas.reduce((sum, area, i) => sum + area * of(corners[i]), 0) / Math.abs(signed);
      // On screen it is 1 / w that is linear.
      visit(
        y * width + x,
        blend(({ key }) => key),
        1 / blend(({ w }) => 1 / w),
      );
    }
  }
}

export async function rasterizeTriangles(job: Job<Copy>, raster: Raster): Promise<void> {
  const { cull, firstSource } = job.settings;
  const { width, height } = raster.image;
  const [low, high] = depthsOfKeys(job.views[0], raster.keyIsDepth);
  const keys = new Float32Array(width * height);
  const sources = new Uint32Array(width * height).fill(EMPTY);
  const depth = new Float32Array(width * height).fill(Infinity);
  const ws = depth.slice();
  const draw = ({ view, source, vertices }: Element): void => {
    if (isRejected(vertices) || isCulled(vertices, cull)) return;
    const polygon = clipCorners(cornersOf(view, vertices)).map(({ clip: [x, y, z, w] }) => {
      const [column, row, key] = toViewport(view, [x / w, y / w, z / w]);
      return { x: Math.round(column * SUBPIXELS), y: Math.round(row * SUBPIXELS), key: Math.max(0, key), w };
    });
    for (let last = 2; last < polygon.length; last++) {
      scan([polygon[0], polygon[last - 1], polygon[last]], width, height, (pixel, key, w) => {
        if (sources[pixel] !== EMPTY && Math.fround(key) <= keys[pixel]) return;
        keys[pixel] = key;
        sources[pixel] = firstSource + source;
        depth[pixel] = low + key * (high - low);
        ws[pixel] = w;
      });
    }
  };
  await forEachElement({ ...job, views: [keyedView(job.views[0], raster.keyIsDepth)] }, draw, 256);
  deliverPixels(raster, { keys, sources, depth, w: ws }, 0);
}
