import { object, oneOf, positive, whole } from '../../core/check.js';
import { depthScale } from '../../core/depth.js';
import { bad, ClipspaceError, grouped } from '../../core/errors.js';
import { imageSize } from '../../core/image.js';
import type { DepthImage, View, Viewport } from '../../core/types.js';
import { checkView } from '../../core/view.js';
import { newBytes } from './bytes.js';
import { encodePng } from './png-encoder.js';
import { checkArray } from './rows.js';

/** 8-bit r, g, b, a for each pixel, row by row from the top left. A canvas's `ImageData` is one. */
export interface RgbaImage {
  width: number;
  height: number;
  data: Uint8Array | Uint8ClampedArray;
}

export interface PngOptions {
  /** Whether the file keeps the alpha channel. Default true. */
  alpha?: boolean;
}

export interface DepthPngOptions {
  /** The view that the image was drawn in. Without it w stands for distance, which is wrong for a parallel view. */
  view?: View;
  /** Steps for each unit of distance. Default 256, which is KITTI's; 1000 makes millimetres of metres. */
  scale?: number;
  /** What a pixel too far for 16 bits does: reject the call, or stay empty. Default `'reject'`. */
  overflow?: 'reject' | 'empty';
  /** The origin of the viewport that the image was drawn in. Default: that of `view`, or `'top-left'`. */
  origin?: Viewport['origin'];
}

const GREATEST = 2 ** 16 - 1;

function pixelsOf(image: RgbaImage | DepthImage): number {
  return whole(object(image, 'image').width, 'image.width', 1) * whole(image.height, 'image.height', 1);
}

/** An image as an 8-bit PNG. Its data must not change until the promise settles. */
export async function writePng(image: RgbaImage, options: PngOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  const pixels = pixelsOf(image);
  const { width, height, data } = image;
  checkArray(data, 'image.data', ['Uint8Array', 'Uint8ClampedArray'], 4 * pixels);
  const alpha = oneOf(object(options, 'options').alpha, 'options.alpha', [true, false]);
  return encodePng({ width, height, data, kind: alpha ? 'rgba' : 'rgb' });
}

/**
 * A result of `rasterize` as a 16-bit grey PNG, as KITTI stores depth: distance × 256, rounded, and 0 where empty.
 * A filled pixel is at least 1. One that is too far, from 256 on, rejects with `'limit-exceeded'` by default.
 */
export async function writeDepthPng(
  image: DepthImage,
  options: DepthPngOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const pixels = pixelsOf(image);
  const { width, height, w } = image;
  checkArray(w, 'image.w', ['Float32Array'], pixels);
  const { scale = 256, overflow, view, origin = view?.viewport?.origin } = object(options, 'options');
  const distanceAt = view === undefined ? (pixel: number): number => w[pixel] : distancesOf(image, view);
  positive(scale, 'options.scale');
  const strict = oneOf(overflow, 'options.overflow', ['reject', 'empty']) === 'reject';
  const flipped = oneOf(origin, 'options.origin', ['top-left', 'bottom-left']) === 'bottom-left';

  const data = newBytes(2 * pixels);
  const samples = new DataView(data.buffer);
  let farthest = 0;
  for (let row = 0; row < height; row++) {
    const from = (flipped ? height - 1 - row : row) * width;
    for (let column = 0; column < width; column++) {
      if (!Number.isFinite(w[from + column])) continue;
      const distance = distanceAt(from + column);
      const steps = Math.max(Math.round(distance * scale), 1);
      if (steps <= GREATEST) samples.setUint16(2 * (row * width + column), steps);
      else farthest = Math.max(farthest, distance);
    }
  }
  if (strict && farthest > 0) throw tooFar(view ? 'distance' : 'w', farthest, scale);
  return encodePng({ width, height, data, kind: 'grey16' });
}

function distancesOf({ width, height, depth, w }: DepthImage, view: View): (pixel: number) => number {
  const checked = checkView(view);
  const size = imageSize(checked);
  if (size[0] !== width || size[1] !== height) {
    throw bad('options.view', `has ${size.join(' × ')} pixels, but the image has ${width} × ${height}`);
  }
  checkArray(depth, 'image.depth', ['Float32Array'], w.length);
  const { distance } = depthScale(checked);
  return (pixel) => distance(depth[pixel], w[pixel]);
}

function tooFar(what: string, farthest: number, scale: number): ClipspaceError {
  const fitting = 2 ** Math.floor(Math.log2(GREATEST / farthest));
  const held = `16 bits hold only ${grouped(GREATEST / scale)} at a scale of ${scale}`;
  const remedy = `use a scale of ${fitting}, or a far plane`;
  return new ClipspaceError('limit-exceeded', `${what} reaches ${grouped(farthest)}, but ${held}; ${remedy}`, {
    field: 'options.scale',
  });
}
