import { atMost } from './check.js';
import { bad, grouped } from './errors.js';
import { EMPTY } from './layout.js';
import { LIMITS } from './limits.js';
import { allocate, buffersOf, type Column } from './output.js';
import type { DepthImage } from './types.js';
import type { CheckedView } from './view.js';

export { EMPTY };

export const IMAGE: readonly Column[] = [
  { name: 'sources', type: Uint32Array, width: 1 },
  { name: 'depth', type: Float32Array, width: 1 },
  { name: 'w', type: Float32Array, width: 1 },
];

/** A depth image being drawn, and how. */
export interface Raster {
  image: DepthImage;
  /** What each filled pixel won with: the greatest key wins, and among equal keys the lowest source. */
  keys: Float32Array;
  /** Whether the key is z/w. Otherwise it is (w − z)/w. Either keeps its precision where it nears 0. */
  keyIsDepth: boolean;
  /** Whether `image` holds points that must stay. Otherwise it holds anything. */
  accumulate: boolean;
  /** Turns the sources that kernels wrote into the caller's, in place and keeping their order. */
  renumber?: ((sources: Uint32Array) => void) | undefined;
}

/** Float32 depth cannot order distant points, so an image's keys are kept for as long as it may be added to. */
const keysOfImages = new WeakMap<ArrayBufferLike, Pick<Raster, 'keys' | 'keyIsDepth'>>();

export function imageSize({ width, height }: Pick<CheckedView, 'width' | 'height'>): [number, number] {
  const size: [number, number] = [Math.ceil(width), Math.ceil(height)];
  atMost(size[0] * size[1], LIMITS.pixels, 'view.viewport', 'the number of pixels in view.viewport');
  return size;
}

/** Checks that points can be added to `into` under this view. */
export function checkAccumulation(into: DepthImage, view: CheckedView, keyIsDepth: boolean): void {
  const [width, height] = imageSize(view);
  if (into.width !== width || into.height !== height) {
    throw bad('into', `is ${into.width} × ${into.height} pixels, but the viewport is ${width} × ${height}`);
  }
  const earlier = keysOfImages.get(into.sources.buffer);
  if (!earlier) throw bad('into', 'is a copy of an image; accumulate needs the arrays that rasterize gave');
  if (earlier.keyIsDepth !== keyIsDepth) {
    throw bad('into', 'was drawn with the other order of depth; accumulate needs the same keep, minDepth and maxDepth');
  }
}

/** An image of the view's size, in the memory of `into` where that is large enough. */
export function openImage(
  view: CheckedView,
  into: DepthImage | undefined,
  keyIsDepth: boolean,
): Pick<Raster, 'image' | 'keys'> {
  const [width, height] = imageSize(view);
  const pixels = width * height;
  const plane = (buffer: ArrayBufferLike | undefined): ArrayBufferLike =>
    buffer && buffer.byteLength >= 4 * pixels
      ? buffer
      : allocate(`an image of ${grouped(pixels)} pixels`, () => new ArrayBuffer(4 * pixels));
  const earlier = into ? buffersOf(into, IMAGE) : [];
  const sources = new Uint32Array(plane(earlier[0]), 0, pixels);
  const depth = new Float32Array(plane(earlier[1]), 0, pixels);
  const w = new Float32Array(plane(earlier[2]), 0, pixels);
  const keys = new Float32Array(plane(keysOfImages.get(sources.buffer)?.keys.buffer), 0, pixels);
  keysOfImages.set(sources.buffer, { keys, keyIsDepth });
  return { image: { width, height, sources, depth, w }, keys };
}

/** Pixels as a kernel leaves them. */
export interface Drawn {
  keys: Float32Array;
  sources: Uint32Array;
  depth: Float32Array;
  w: Float32Array;
}

/** Puts drawn pixels into the image from pixel `first` on, in place of what is there or in contest with it. */
export function deliverPixels({ image, keys, accumulate, renumber }: Raster, drawn: Drawn, first: number): void {
  const { sources, depth, w } = image;
  if (renumber) {
    drawn = { ...drawn, sources: drawn.sources.slice() };
    renumber(drawn.sources);
  }
  if (!accumulate) {
    keys.set(drawn.keys, first);
    sources.set(drawn.sources, first);
    depth.set(drawn.depth, first);
    w.set(drawn.w, first);
    return;
  }
  for (let i = 0, at = first; i < drawn.keys.length; i++, at++) {
    const key = drawn.keys[i];
    if (key > keys[at] || (key === keys[at] && drawn.sources[i] < sources[at])) {
      keys[at] = key;
      sources[at] = drawn.sources[i];
      depth[at] = drawn.depth[i];
      w[at] = drawn.w[i];
    }
  }
}

/** Finishes an image in which no point landed. */
export function clearPixels({ image, keys, accumulate }: Raster): void {
  if (accumulate) return;
  keys.fill(0);
  image.sources.fill(EMPTY);
  image.depth.fill(Infinity);
  image.w.fill(Infinity);
}
