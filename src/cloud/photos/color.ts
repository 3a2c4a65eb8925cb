// A scan coloured from many photos: each point from the finest of those that see it.
import { describe, object } from '../../core/check.js';
import { bad, messageOf } from '../../core/errors.js';
import type { Points, View } from '../../core/types.js';
import type { Engine } from '../../engine/types.js';
import type { Photo } from '../../io/index.js';
import { checkCloudView, checkFunction, checkPhoto } from '../check.js';
import { asCloud, type CloudInput } from '../cloud.js';
import { withMargin } from '../hidden/margin.js';
import { type Occlusion, occlusionOf } from '../hidden/occlusion.js';
import { type Occluder, occluderTest, requireMesh } from '../occluder.js';
import { PixelFinder } from '../photo.js';
import { reducePoints, reduceViewTo } from '../reduce.js';
import type { Hides } from '../surface.js';
import { Coarseness } from './coarseness.js';
import { HeldCloud, type Part } from './held.js';

export interface PhotoSource {
  /** What messages call it. */
  name: string;
  /** Called once, when the photo before it is done with. The photo has the viewport's size, or that `fullSize`. */
  read(): { photo: Photo; view: View } | Promise<{ photo: Photo; view: View }>;
}

export interface ColorFromPhotosOptions {
  /** A mesh that hides points, as well as those that the cloud hides itself. */
  occluder?: Occluder;
  /** Called before the first photo and after each, with the share of them that is done. */
  onProgress?(share: number): void;
  /** Told of each photo that is skipped, as it happens. To end the job there, throw. */
  onWarning?(message: string): void;
  /** An aborted job rejects with `signal.reason`. */
  signal?: AbortSignal;
}

export interface PhotoColors {
  /** r, g, b for each point. One that no photo sees has the cloud's own colour, or black. */
  color: Uint8Array;
  /** For each point, 1 if a photo gave its colour, else 0. */
  seen: Uint8Array;
  /** How many points no photo sees. */
  unseen: number;
  /** The photos that could not be read, or did not fit their views. */
  skipped: { name: string; error: unknown }[];
}

/** What is hidden is found in an image of at most so many pixels, which bounds its time and memory for any photo. */
const OCCLUSION_PIXELS = 2 ** 22;

/** Paints a held cloud a photo at a time, and remembers how well each point has been seen. */
class Painter {
  /** The coarseness of each point's best photo so far. */
  readonly best: Float32Array;
  private points: Points | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly cloud: HeldCloud,
    private readonly occluder: Occluder | undefined,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.best = new Float32Array(cloud.count).fill(Infinity);
  }

  async paint(photo: Photo, view: View): Promise<void> {
    const { engine, cloud, occluder, signal } = this;
    const reduced = reduceViewTo(view, OCCLUSION_PIXELS);
    const around = withMargin(reduced);
    const stage = { engine, view: reduced, signal };
    let behindMesh: Hides | undefined;
    let occlusion: Occlusion | undefined;
    for (const part of cloud.parts) {
      const points = await engine.project(part.resident, view, { into: this.points, signal });
      this.points = points;
      if (points.count === 0) continue;
      occlusion ??= occlusionOf(await cloud.draw({ ...stage, view: around }), around);
      behindMesh ??= occluder && (await occluderTest(stage, occluder));
      const hidden = occlusion.hidden(reducePoints(points, view, reduced));
      this.take(photo, view, part, points, hidden, behindMesh);
    }
  }

  /** Gives the photo's colour to each point that it shows better than any before. */
  private take(
    photo: Photo,
    view: View,
    { first, positions }: Part,
    { count, sources, screen }: Points,
    hidden: Uint8Array,
    behindMesh: Hides | undefined,
  ): void {
    const { best } = this;
    const { color } = this.cloud;
    const { data } = photo;
    const coarseness = new Coarseness(view, photo.width);
    const pixels = new PixelFinder(view, photo);
    for (let row = 0; row < count; row++) {
      if (hidden[row]) continue;
      const x = screen[4 * row];
      const y = screen[4 * row + 1];
      const point = first + sources[row];
      const own = Math.fround(coarseness.at(x, y, screen[4 * row + 2], screen[4 * row + 3]));
      if (!(own < best[point])) continue;
      const pixel = 4 * pixels.at(x, y);
      // A transparent pixel is masked out.
      if (data[pixel + 3] === 0) continue;
      const at = 3 * sources[row];
      if (positions && behindMesh?.(positions[at], positions[at + 1], positions[at + 2])) continue;
      best[point] = own;
      color[3 * point] = data[pixel];
      color[3 * point + 1] = data[pixel + 1];
      color[3 * point + 2] = data[pixel + 2];
    }
  }
}

function checkSources(photos: readonly PhotoSource[]): void {
  if (!Array.isArray(photos)) throw bad('photos', `is ${describe(photos)}; expected an array of { name, read }`);
  for (const [i, source] of photos.entries()) {
    const { name, read } = object(source, `photos[${i}]`);
    if (typeof name !== 'string') throw bad(`photos[${i}].name`, `is ${describe(name)}; expected a string`);
    checkFunction(read, `photos[${i}].read`);
  }
}

async function readChecked(source: PhotoSource): Promise<{ photo: Photo; view: View }> {
  const { photo, view } = object(await source.read(), 'what read gave');
  checkPhoto(photo, checkCloudView(view));
  if (view.range) throw bad('view.range', 'is not for colouring, which covers the whole cloud');
  return { photo, view };
}

/**
 * Gives each point the colour under it in the photo that shows it best, of those in which nothing hides it: the one
 * whose pixel is smallest there, with a preference for a photo's middle. The cloud is read once, and held.
 */
export async function colorFromPhotos(
  engine: Engine,
  input: CloudInput,
  photos: readonly PhotoSource[],
  options: ColorFromPhotosOptions = {},
): Promise<PhotoColors> {
  checkFunction(object(engine, 'engine').rasterize, 'engine.rasterize');
  const cloud = asCloud(input);
  checkSources(photos);
  const { onProgress, onWarning, signal } = object(options, 'options');
  if (onProgress !== undefined) checkFunction(onProgress, 'onProgress');
  if (onWarning !== undefined) checkFunction(onWarning, 'onWarning');

  // Read once, and not for each photo.
  const occluder =
    options.occluder === undefined
      ? undefined
      : { ...options.occluder, mesh: await requireMesh(object(options.occluder, 'occluder').mesh, 'occluder.mesh') };

  const held = new HeldCloud(occluder !== undefined);
  try {
    await held.load(engine, cloud, signal);
    const painter = new Painter(engine, held, occluder, signal);
    const skipped: PhotoColors['skipped'] = [];
    // A function of its own, so that nothing refers to a photo while the next is read.
    const use = async (source: PhotoSource): Promise<void> => {
      const shot = await readChecked(source).catch((error: unknown): undefined => {
        signal?.throwIfAborted();
        skipped.push({ name: source.name, error });
        onWarning?.(`${source.name} is skipped: ${messageOf(error)}`);
      });
      if (shot) await painter.paint(shot.photo, shot.view);
    };
    for (const [done, source] of photos.entries()) {
      onProgress?.(done / photos.length);
      signal?.throwIfAborted();
      await use(source);
    }
    onProgress?.(1);
    const seen = new Uint8Array(held.count);
    let unseen = 0;
    for (let point = 0; point < seen.length; point++) {
      if (painter.best[point] < Infinity) seen[point] = 1;
      else unseen++;
    }
    return { color: held.color, seen, unseen, skipped };
  } finally {
    held.destroy();
  }
}
