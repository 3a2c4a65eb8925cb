// A mesh's faces as a depth image, and as a shaded picture.
import { clipRows, meet } from '../camera/planes.js';
import { depthScale, nearIsHigh } from '../core/depth.js';
import { EMPTY, imageSize } from '../core/image.js';
import type { DepthImage } from '../core/types.js';
import { resample } from '../io/photo/resample.js';
import { colorCloud, colorDistances, colorRamp, type Range } from './color.js';
import type { Stage } from './nearest.js';
import { skyAt } from './paint.js';
import type { Picture, PictureOptions } from './picture.js';
import { densityOf, drawSurface, type Hides, type Mesh, type Surface } from './surface.js';
import { recessionOf } from './upright.js';

/** Gives a value at the sample that a surface is visiting. */
type AtSample<T> = (triangle: number) => T;

function hiddenSamples(surface: Surface, hides: Hides | undefined): AtSample<boolean> {
  const along = (triangle: number, axis: number): number => surface.blend(triangle, surface.mesh.positions, 3, axis);
  return (triangle) => hides?.(along(triangle, 0), along(triangle, 1), along(triangle, 2)) ?? false;
}

/** What `rasterizeTriangles` gives, also through a lens and behind an occluder. */
export async function depthOfFaces(stage: Stage, mesh: Mesh, hides?: Hides): Promise<DepthImage> {
  const { engine, view, signal } = stage;
  if (!view.lens && !hides) return engine.rasterizeTriangles(mesh, view, { signal });
  const surface = await drawSurface(stage, mesh, 1);
  const hidden = hiddenSamples(surface, hides);
  const [width, height] = imageSize(view.viewport);
  const triangles = new Uint32Array(width * height);
  const positions = new Float64Array(3 * width * height).fill(NaN);
  surface.scan((column, row, triangle) => {
    if (hidden(triangle)) return;
    const pixel = (surface.view.topLeft ? row : height - 1 - row) * width + column;
    triangles[pixel] = triangle;
    for (let k = 0; k < 3; k++) positions[3 * pixel + k] = surface.blend(triangle, mesh.positions, 3, k);
  });
  const { count, sources: pixels, screen } = await engine.project(positions, view, { signal });
  const sources = new Uint32Array(width * height).fill(EMPTY);
  const [depth, w] = [0, 1].map(() => new Float32Array(width * height).fill(Infinity));
  for (let i = 0; i < count; i++) {
    sources[pixels[i]] = triangles[pixels[i]];
    depth[pixels[i]] = screen[4 * i + 2];
    w[pixels[i]] = screen[4 * i + 3];
  }
  return { width, height, sources, depth, w };
}

/** Distance as `upright` measures it. */
function distanceOf(surface: Surface): AtSample<number> {
  const { view, mesh } = surface;
  const { parallel, radial } = depthScale(view);
  const { x, y, z, w, far } = clipRows(view);
  const eye = meet(x, y, w);
  const plane = parallel ? (nearIsHigh(view) ? far : z) : w;
  const slope = Math.hypot(plane[0], plane[1], plane[2]);
  return (triangle) => {
    let sum = radial ? 0 : plane[3];
    for (let k = 0; k < 3; k++) {
      const value = surface.blend(triangle, mesh.positions, 3, k);
      sum += radial ? (value - eye[k] / eye[3]) ** 2 : plane[k] * value;
    }
    return radial ? Math.sqrt(sum) : sum / slope;
  };
}

/** A sample's r, g, b, until the next call. */
interface Dye {
  at: AtSample<Float64Array>;
  range?: Range;
}

/** The value is blended, and not its colour, so that a large triangle shows the whole ramp. */
function byRamp(ramp: Uint8Array, value: AtSample<number>, range: Range, scale: (value: number) => number): Dye {
  const [low, high] = range.map(scale);
  const color = new Float64Array(3);
  const at = (triangle: number): Float64Array => {
    const own = scale(value(triangle));
    const share = high === low ? 0.5 + 0 * own : (own - low) / (high - low);
    const step = Math.round(255 * Math.min(Math.max(share, 0), 1));
    for (let c = 0; c < 3; c++) color[c] = Number.isNaN(step) ? 128 : ramp[3 * step + c];
    return color;
  };
  return { at, range };
}

function dyeOf(surface: Surface, { view }: Stage, options: PictureOptions): Dye {
  const { mesh } = surface;
  const { colorBy, colorRange, up, photo, transparent } = options;
  const own = colorBy === undefined ? undefined : mesh.attributes[colorBy];
  const byDefault = colorBy === undefined && (photo || transparent);
  if ((colorBy === 'depth' && !own) || (byDefault && (colorRange || !mesh.attributes.color?.some(Boolean)))) {
    const distance = distanceOf(surface);
    const some: number[] = [];
    const step = Math.ceil(Math.sqrt(view.viewport.width * view.viewport.height) / 200);
    surface.scan((_column, _row, triangle) => some.push(distance(triangle)), step);
    const recession = recessionOf(view);
    const range = colorDistances(Float32Array.from(some), recession, colorRange).range as Range;
    return byRamp(colorRamp('depth'), distance, range, recession.span === undefined ? Math.log : Number);
  }
  const { colors, range } = colorCloud(mesh, { colorBy, colorRange, up });
  if (range) {
    const value: AtSample<number> = own
      ? (triangle) => surface.blend(triangle, own, 1, 0)
      : (triangle) => surface.blend(triangle, mesh.positions, 3, up === 'z' ? 2 : 1);
    return byRamp(colorRamp(colorBy && 'height'), value, range, Number);
  }
  const color = new Float64Array(3);
  const at = (triangle: number): Float64Array => {
    for (let c = 0; c < 3; c++) color[c] = surface.blend(triangle, colors, 3, c);
    return color;
  };
  return { at };
}

/** Flat shading, the same on both sides, by a light at the eye and a stronger one above it to the left. */
function shadeOf(surface: Surface): AtSample<number> {
  const unit = (v: number[]): number[] => v.slice(0, 3).map((value) => value / Math.hypot(v[0], v[1], v[2]) || 0);
  const { x, y, z, w, far } = clipRows(surface.view);
  const ahead = unit(depthScale(surface.view).parallel ? (nearIsHigh(surface.view) ? far : z) : w);
  const [right, above] = [unit(x), unit(y)];
  const key = unit(ahead.map((value, k) => value + 0.5 * right[k] - 0.8 * above[k]));
  let last = EMPTY;
  let shade = 0;
  return (triangle) => {
    if (triangle === last) return shade;
    const n = surface.normal(triangle);
    const lit = Math.abs(n[0] * key[0] + n[1] * key[1] + n[2] * key[2]);
    const facing = Math.abs(n[0] * ahead[0] + n[1] * ahead[1] + n[2] * ahead[2]);
    last = triangle;
    shade = 0.25 + (0.55 * lit + 0.25 * facing || 0);
    return shade;
  };
}

/** The options are checked already, and `up` is given. */
export async function paintFaces(stage: Stage, mesh: Mesh, options: PictureOptions, hides?: Hides): Promise<Picture> {
  const surface = await drawSurface(stage, mesh, densityOf(stage));
  const { density } = surface;
  const [width, height] = imageSize(stage.view.viewport);
  const { photo, transparent } = options;
  const data = new Uint8ClampedArray(4 * width * height);
  if (photo) data.set(resample(photo, { width, height }).data);
  for (let row = 0; row < height && !transparent; row++) {
    const sky = skyAt(row, height);
    for (let at = 4 * row * width; at < 4 * (row + 1) * width; at += 4) {
      for (let c = 0; c < 3 && !photo; c++) data[at + c] = sky[c];
      data[at + 3] = 255;
    }
  }

  // For each pixel of one row: the sums of r, g and b, and the samples that are in them.
  const sums = new Float32Array(4 * width);
  let current = 0;
  const resolve = (): void => {
    for (let from = 0, to = 4 * width * current; from < sums.length; from += 4, to += 4) {
      if (sums[from + 3] === 0) continue;
      const covered = sums[from + 3] / density ** 2;
      const share = transparent ? 1 : covered;
      for (let c = 0; c < 3; c++) data[to + c] += share * (sums[from + c] / sums[from + 3] - data[to + c]);
      if (transparent) data[to + 3] = 255 * covered;
    }
    sums.fill(0);
  };
  const [dye, shade, hidden] = [dyeOf(surface, stage, options), shadeOf(surface), hiddenSamples(surface, hides)];
  const seen = new Uint8Array(mesh.indices.length / 3);
  surface.scan((column, row, triangle) => {
    if (hidden(triangle)) return;
    if (row >= density * (current + 1)) {
      resolve();
      current = Math.floor(row / density);
    }
    const at = 4 * Math.floor(column / density);
    const color = dye.at(triangle);
    const light = shade(triangle);
    for (let c = 0; c < 3; c++) sums[at + c] += light * color[c];
    sums[at + 3]++;
    seen[triangle] = 1;
  });
  resolve();
  return { width, height, data, count: seen.reduce((sum, each) => sum + each, 0), range: dye.range, faces: true };
}
