// Checks by closed forms, which share nothing with any clipper. They hold for primitives that meet one plane at most.
import type { Primitives } from '../src/core/types.js';
import type { Soup } from './scenes.js';
import { PIXELS, RELATIVE } from './validate.js';

/** How far the pieces of a primitive may be from its visible share. */
const SHARE = 1e-3;

/** One primitive in float64. */
export interface Source {
  /** x, y, z, w for each vertex. */
  clip: Float64Array;
  /** The plane that a vertex is outside, in the order of outcodes; -1 for none. */
  plane: number;
  /** Each vertex's distance inside that plane, and how many are outside. */
  distances: Float64Array;
  outside: number;
}

function distance(clip: Float64Array, corner: number, plane: number): number {
  const value = clip[4 * corner + (plane >> 1)];
  const w = clip[4 * corner + 3];
  if (plane === 4) return value;
  return plane & 1 ? w - value : w + value;
}

/** Lends `visit` each primitive in turn. */
export function forEachSource({ positions, count, corners, view }: Soup, visit: (i: number, s: Source) => void): void {
  const m = Float64Array.from(view.matrix);
  const clip = new Float64Array(4 * corners);
  const source: Source = { clip, plane: -1, distances: new Float64Array(corners), outside: 0 };
  for (let i = 0, at = 0; i < count; i++) {
    source.plane = -1;
    source.outside = 0;
    for (let corner = 0; corner < corners; corner++, at += 3) {
      for (let k = 0; k < 4; k++) {
        clip[4 * corner + k] =
          m[k] * positions[at] + m[4 + k] * positions[at + 1] + m[8 + k] * positions[at + 2] + m[12 + k];
      }
      for (let plane = 0; plane < 6; plane++) {
        if (distance(clip, corner, plane) >= 0) continue;
        if (source.outside++ > 0 && plane !== source.plane) throw new Error(`primitive ${i} meets two planes`);
        source.plane = plane;
      }
    }
    for (let corner = 0; corner < corners; corner++) {
      source.distances[corner] = source.plane < 0 ? 1 : distance(clip, corner, source.plane);
    }
    visit(i, source);
  }
}

/** The plane parts one vertex from the rest; its side's share is the product of its shares of its edges. */
function visibleShare({ distances, outside }: Source): number {
  const corners = distances.length;
  if (outside === 0 || outside === corners) return outside === 0 ? 1 : 0;
  let lone = 0;
  while (distances[lone] < 0 !== (outside === 1)) lone++;
  let tip = 1;
  for (let k = 0; k < corners; k++) if (k !== lone) tip *= distances[lone] / (distances[lone] - distances[k]);
  return outside === 1 ? 1 - tip : tip;
}

/** A piece's signed share of its source: the determinant of its weights, each row of which sums to 1. */
function pieceShare(w: Float32Array, piece: number, corners: number): number {
  const at = piece * corners * corners;
  if (corners === 2) return w[at] - w[at + 2];
  return (w[at + 3] - w[at]) * (w[at + 7] - w[at + 1]) - (w[at + 6] - w[at]) * (w[at + 4] - w[at + 1]);
}

function isPlaced({ corners, view }: Soup, clip: Float64Array, { screen, weights }: Primitives, row: number): boolean {
  const { width, height } = view.viewport;
  let x = 0;
  let y = 0;
  let z = 0;
  let w = 0;
  let sum = 0;
  for (let k = 0; k < corners; k++) {
    const weight = weights[corners * row + k];
    if (weight < -RELATIVE) return false;
    sum += weight;
    x += weight * clip[4 * k];
    y += weight * clip[4 * k + 1];
    z += weight * clip[4 * k + 2];
    w += weight * clip[4 * k + 3];
  }
  const near = (k: number, expected: number, tolerance: number, most: number): boolean => {
    const value = screen[4 * row + k];
    return Math.abs(value - expected) <= tolerance && value >= 0 && value <= most;
  };
  return (
    Math.abs(sum - 1) <= RELATIVE &&
    near(0, ((1 + x / w) * width) / 2, PIXELS, width) &&
    near(1, ((1 - y / w) * height) / 2, PIXELS, height) &&
    near(2, z / w, RELATIVE, 1) &&
    near(3, w, RELATIVE * w, Number.POSITIVE_INFINITY)
  );
}

/** Throws unless `result` is the visible part of `soup`, then spoils it. Gives how many primitives have such a part. */
export function checkPrimitives(soup: Soup, result: Primitives): number {
  const { count, sources, screen, weights } = result;
  const { corners } = soup;
  let piece = 0;
  let visible = 0;
  forEachSource(soup, (i, source) => {
    const expected = visibleShare(source);
    let share = 0;
    for (; piece < count && sources[piece] === i; piece++) {
      for (let row = corners * piece; row < corners * (piece + 1); row++) {
        if (isPlaced(soup, source.clip, result, row)) continue;
        throw new Error(
          `primitive ${i} has a vertex at ${screen.subarray(4 * row, 4 * row + 4)}, off its weights or the viewport`,
        );
      }
      const part = pieceShare(weights, piece, corners);
      if (part <= 0) throw new Error(`primitive ${i} has a piece that is empty or reversed`);
      share += part;
    }
    if (!(Math.abs(share - expected) <= SHARE))
      throw new Error(`${share} of primitive ${i} is kept; expected ${expected}`);
    if (expected > 0) visible++;
  });
  if (piece !== count) throw new Error(`the result has ${count} primitives; expected ${piece}`);
  sources.fill(0xffffffff, 0, count);
  screen.fill(Number.NaN, 0, 4 * corners * count);
  weights.fill(Number.NaN, 0, corners * corners * count);
  return visible;
}
