// The outputs that have a row for each visible point.
import { hiddenPoints } from '../core/occlusion.js';
import type { Points } from '../core/types.js';
import { type PlyChunk, plyEncoder } from '../io/write/ply.js';
import type { RgbaImage } from '../io/write/png.js';
import type { RowEncoder } from '../io/write/rows.js';
import type { Destination } from './destination.js';
import { nearestPoints } from './nearest.js';
import { spacing } from './paint.js';
import { sortedSample } from './sample.js';
import type { Scene } from './scene.js';
import { keepOf, upright } from './upright.js';

/** The default of `--hidden-tolerance`, as a share of the median distance. */
const TOLERANCE_SHARE = 0.02;

/** Draws the surfaces in a pass of its own, and gives a function that leaves out what lies behind them. */
async function hiddenFilter(scene: Scene): Promise<(points: Points) => Points> {
  const { engine, view, flags } = scene;
  const keep = keepOf(view);
  const surface = await nearestPoints(scene, []);
  const front = await engine.project(surface, view);
  const pointSize = flags.pointSize ?? Math.ceil(spacing(upright(front, view), view.viewport));
  const image = await engine.rasterize(surface, view, { pointSize, keep });
  const distances = sortedSample(front.count, (i) => front.screen[4 * i + 3]);
  const tolerance = flags.hiddenTolerance ?? TOLERANCE_SHARE * (distances[distances.length >> 1] ?? 0);
  return (points) => {
    const hidden = hiddenPoints(points, image, view, { tolerance, keep });
    const sources = points.sources.filter((_, row) => !hidden[row]);
    return { count: sources.length, sources, screen: points.screen.filter((_, at) => !hidden[at >> 2]) };
  };
}

/** The r, g, b under each of some upright points. The far edges belong to the last pixels. */
function colorsUnder({ count, screen }: Points, { width, height, data }: RgbaImage): Uint8Array {
  const within = (at: number, size: number): number => Math.max(0, Math.min(Math.floor(at), size - 1));
  const colors = new Uint8Array(3 * count);
  for (let i = 0; i < count; i++) {
    const pixel = within(screen[4 * i + 1], height) * width + within(screen[4 * i], width);
    for (let c = 0; c < 3; c++) colors[3 * i + c] = data[4 * pixel + c];
  }
  return colors;
}

export async function writeRows(
  scene: Scene,
  destination: Destination,
  encoder: RowEncoder<PlyChunk>,
): Promise<number> {
  const { cloud, view, engine, flags } = scene;
  const shown = flags.dropHidden ? await hiddenFilter(scene) : undefined;
  await destination.append(encoder.header(0));
  let total = 0;
  let into: Points | undefined;
  for await (const geometry of cloud.chunks('Projecting')) {
    into = await engine.project(geometry, view, { into });
    const points = shown?.(into) ?? into;
    await destination.append(encoder.rows({ points, first: geometry.first, geometry }));
    total += points.count;
  }
  destination.amend?.(encoder.header(total));
  return total;
}

/** PLY in the file's precision, with the photo's colours, or else with the file's own. */
export function plyEncoderOf({ cloud: { head, mayWiden }, photo, view }: Scene): RowEncoder<PlyChunk> {
  const wide = mayWiden || head.positions instanceof Float64Array;
  const { header, rows } = plyEncoder({ wide, colored: Boolean(photo ?? head.attributes.color) });
  return {
    header,
    rows: (chunk) => rows({ ...chunk, color: photo && colorsUnder(upright(chunk.points, view), photo) }),
  };
}
