import type { DepthImage, Engine, Points } from 'clipspace';
import { rampAt } from '../model/ramp.js';
import { spread, usualRange } from '../model/sample.js';
import { EMPTY } from '../render/renderer.js';
import type { Shot } from './inputs.js';

export interface Overlay {
  points: Points;
  image: DepthImage;
  /** The distances at the ends of the ramp. */
  range: number[];
  /** Clear where there is no point. */
  picture: ImageData;
}

/** The scan as the shot's camera sees it, coloured by the logarithm of distance, since most of a sweep is near. */
export async function projectShot(
  engine: Engine,
  { model, cameras, camera }: Shot,
  pointSize: number,
): Promise<Overlay> {
  const view = cameras.get(camera);
  if (!view) throw new Error(`There is no camera called ${camera}.`);
  const [points, image] = await Promise.all([
    engine.project(model, view),
    engine.rasterize(model, view, { pointSize }),
  ]);
  const range = usualRange(spread(points.count).map((i) => points.screen[4 * i + 3]));
  const [low, high] = range.map(Math.log);
  const pixels = image.sources.map((source, at) => (source === EMPTY ? 0 : rampAt(Math.log(image.w[at]), low, high)));
  return { points, image, range, picture: new ImageData(new Uint8ClampedArray(pixels.buffer), image.width) };
}

/** The pixels of a dot that looks as large as one of `size` does in a photo 1,000 pixels wide, up to the engine's limit. */
export function dotSize({ photo }: Shot, size: number): number {
  return Math.min(Math.round(size * Math.max(photo.width / 1000, 1)), 64);
}
