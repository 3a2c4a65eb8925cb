import { anchorOf, Equation, foldEquations } from './equations.js';
import { LensModel, WORD } from './layout.js';
import { type CheckedLens, WIDEST } from './lens.js';
import { isPlain, type MountedLens, plainLimit, sensorOf } from './optics.js';
import type { Space } from './types.js';
import type { CheckedView } from './view.js';

/** Integers that stand for the positions `centre + step × q`, with |q| at most `GRID_REACH`. */
export interface Grid {
  centre: number[];
  step: number[];
}

/** Small enough that the difference of two grid coordinates fits 32 bits. */
export const GRID_REACH: number = 2 ** 30 - 1;

/**
 * What a kernel is given for a position: its float32 coordinates; float32 offsets from the view's anchor,
 * which the host took in float64; or grid integers.
 */
export type Encoding = 'absolute' | 'anchored' | Grid;

/** A view folded into the one convention that kernels know, still in float64. */
export interface Folded {
  view: CheckedView;
  equations: number[];
  anchor: number[];
}

export function fold(view: CheckedView): Folded {
  const equations = foldEquations(view);
  return { view, equations, anchor: anchorOf(equations) };
}

/** Three views of the same memory. */
export interface Words {
  f32: Float32Array<ArrayBuffer>;
  i32: Int32Array<ArrayBuffer>;
  u32: Uint32Array<ArrayBuffer>;
}

export function wordsOf(buffer: ArrayBuffer): Words {
  return { f32: new Float32Array(buffer), i32: new Int32Array(buffer), u32: new Uint32Array(buffer) };
}

/** Writes a view in the layout of `VIEW_FIELDS`, from word `at` on. Fields that it does not use are left alone. */
export function writeConstants(folded: Folded, encoding: Encoding, space: Space, words: Words, at: number): void {
  const { view } = folded;
  const { f32, i32 } = words;
  writeEquations(folded, encoding, words, at);

  const halfHeight = view.topLeft ? -view.height / 2 : view.height / 2;
  if (space === 'screen') {
    writeAxis(f32, at, view.x + view.width / 2, view.width / 2, view.x, view.x + view.width);
    writeAxis(f32, at + 1, view.y + view.height / 2, halfHeight, view.y, view.y + view.height);
    writeAxis(f32, at + 2, view.minDepth, view.maxDepth - view.minDepth, view.minDepth, view.maxDepth);
  } else {
    // Clip space and NDC are given in the matrix's own depth range.
    const least = view.openGL ? -1 : 0;
    writeAxis(f32, at, 0, 1, -1, 1);
    writeAxis(f32, at + 1, 0, 1, -1, 1);
    writeAxis(f32, at + 2, least, 1 - least, least, 1);
  }

  const { lens } = view;
  i32[at + WORD.features] = view.planes.length;
  i32[at + WORD.features + 1] = lens ? modelOf(lens) : LensModel.none;
  i32[at + WORD.features + 2] = Number(!!lens?.radial);
  i32[at + WORD.features + 3] = 0;
  if (lens) writeLens(view, lens, f32, at);
}

function writeEquations({ equations, anchor }: Folded, encoding: Encoding, { f32, i32 }: Words, at: number): void {
  let x = anchor[0];
  let y = anchor[1];
  let z = anchor[2];
  let stepX = 1;
  let stepY = 1;
  let stepZ = 1;
  const origin = at + WORD.origin;
  if (encoding === 'absolute') {
    // No float32 vertex is nearer to the anchor than the anchor's own rounding is.
    x = f32[origin] = Math.fround(x);
    y = f32[origin + 1] = Math.fround(y);
    z = f32[origin + 2] = Math.fround(z);
  } else if (encoding === 'anchored') {
    f32[origin] = f32[origin + 1] = f32[origin + 2] = 0;
  } else {
    const { centre, step } = encoding;
    for (let axis = 0; axis < 3; axis++) {
      const nearest = step[axis] === 0 ? 0 : Math.round((anchor[axis] - centre[axis]) / step[axis]);
      i32[origin + axis] = Math.max(-GRID_REACH, Math.min(GRID_REACH, nearest));
    }
    [stepX, stepY, stepZ] = step;
    x = centre[0] + stepX * i32[origin];
    y = centre[1] + stepY * i32[origin + 1];
    z = centre[2] + stepZ * i32[origin + 2];
  }
  for (let equation = 0; equation < equations.length; equation += 4) {
    const to = at + (equation < Equation.planes ? WORD.x + equation : WORD.planes + equation - Equation.planes);
    f32[to] = equations[equation] * stepX;
    f32[to + 1] = equations[equation + 1] * stepY;
    f32[to + 2] = equations[equation + 2] * stepZ;
    f32[to + 3] =
      equations[equation] * x + equations[equation + 1] * y + equations[equation + 2] * z + equations[equation + 3];
  }
}

function writeAxis(f32: Float32Array, at: number, offset: number, scale: number, from: number, to: number): void {
  const range = innerRange(from, to);
  f32[at + WORD.offset] = offset;
  f32[at + WORD.scale] = scale;
  f32[at + WORD.low] = range[0];
  f32[at + WORD.high] = range[1];
}

/** The least and greatest float32 between two numbers, or the nearest one if there is none between. */
export function innerRange(from: number, to: number): [number, number] {
  const low = Math.min(from, to);
  const high = Math.max(from, to);
  const least = Math.fround(Math.fround(low) >= low ? low : low + Math.abs(low) * 2 ** -24);
  const most = Math.fround(Math.fround(high) <= high ? high : high - Math.abs(high) * 2 ** -24);
  return least <= most ? [least, most] : [Math.fround(low), Math.fround(low)];
}

/** The x and y scales, then offsets, that take NDC to the lens's plane z = 1. */
export function lensPlane(view: CheckedView, { fx, fy, cx, cy }: CheckedLens): number[] {
  const { x, y, width, height, topLeft } = view;
  return [width / 2 / fx, (topLeft ? -height : height) / 2 / fy, (x + width / 2 - cx) / fx, (y + height / 2 - cy) / fy];
}

function modelOf(lens: MountedLens): number {
  if (lens.model === 'fisheye') return isPlain(lens) ? LensModel.fisheye : LensModel.wideFisheye;
  if (lens.model === 'equirectangular') return LensModel.equirectangular;
  return isPlain(lens) ? LensModel.brownConrady : LensModel.projective;
}

function writeLens(view: CheckedView, lens: MountedLens, f32: Float32Array, at: number): void {
  const [scaleU, scaleV, offsetU, offsetV] = lensPlane(view, lens);
  f32.set([scaleU, scaleV, offsetU, offsetV], at + WORD.toLens);
  f32.set([1 / scaleU, 1 / scaleV, -offsetU / scaleU, -offsetV / scaleV], at + WORD.fromLens);
  f32.set(lens.numerator.slice(1), at + WORD.numerator);
  f32.set(lens.denominator.slice(1), at + WORD.denominator);
  f32.set([lens.p1, lens.p2, isPlain(lens) ? plainLimit(lens) : lens.limit, WIDEST], at + WORD.tangential);
  f32.set([lens.skew / lens.fx, lens.xi, lens.leastCosine, lens.numerator[0]], at + WORD.optics);
  f32.set([view.width / 2, view.height / 2], at + WORD.pixels);
  if (isPlain(lens)) return;

  const { pole } = lens;
  f32.set(lens.prism, at + WORD.prism);
  f32.set(pole ? [pole.at, pole.gap, pole.width ** 2] : [0, 0, 1], at + WORD.pole);
  f32.set(lens.radial ?? [], at + WORD.radial);
  const sensor = sensorOf(lens);
  const { x, y, width, height, topLeft } = view;
  for (let i = 0; i < 3; i++) {
    f32[at + WORD.sensorX + i] = (sensor[i] - (x + width / 2) * sensor[6 + i]) / (width / 2);
    f32[at + WORD.sensorY + i] =
      (sensor[3 + i] - (y + height / 2) * sensor[6 + i]) / ((topLeft ? -height : height) / 2);
    f32[at + WORD.sensorW + i] = sensor[6 + i];
  }
}
