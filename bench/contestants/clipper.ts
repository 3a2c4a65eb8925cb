// A plain clipper. Vertices stay in float64 scratch arrays, so that no call boxes a number and nothing is allocated.
import type { Primitives } from '../../src/core/types.js';
import type { Soup } from '../scenes.js';
import type { Contestant, Runner } from '../types.js';
import { validator } from '../validator.js';

/** A vertex is x, y, z, w and three weights. Six planes leave a triangle with nine at most. */
const STRIDE = 7;
const input = Float64Array.of(0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1);
const ping = new Float64Array(9 * STRIDE);
const pong = new Float64Array(9 * STRIDE);
const m = new Float64Array(16);
const half = new Float64Array(2);

/** Puts a vertex in `input`, and gives its outcode. */
function load(positions: Float32Array, from: number, at: number): number {
  const px = positions[from];
  const py = positions[from + 1];
  const pz = positions[from + 2];
  const x = m[0] * px + m[4] * py + m[8] * pz + m[12];
  const y = m[1] * px + m[5] * py + m[9] * pz + m[13];
  const z = m[2] * px + m[6] * py + m[10] * pz + m[14];
  const w = m[3] * px + m[7] * py + m[11] * pz + m[15];
  input[at] = x;
  input[at + 1] = y;
  input[at + 2] = z;
  input[at + 3] = w;
  return +(x < -w) | (+(x > w) << 1) | (+(y < -w) << 2) | (+(y > w) << 3) | (+(z < 0) << 4) | (+(z > w) << 5);
}

function distance(from: Float64Array, at: number, plane: number): number {
  const value = from[at + (plane >> 1)];
  return plane === 4 ? value : from[at + 3] + (1 - 2 * (plane & 1)) * value;
}

function store(from: Float64Array, at: number, screen: Float32Array, row: number): void {
  const w = from[at + 3];
  const inverse = 1 / w;
  screen[4 * row] = (1 + from[at] * inverse) * half[0];
  screen[4 * row + 1] = (1 - from[at + 1] * inverse) * half[1];
  screen[4 * row + 2] = from[at + 2] * inverse;
  screen[4 * row + 3] = w;
}

/** Rounding can leave a cut vertex just outside, and float32 hides that everywhere but at 0. */
function clamp(screen: Float32Array, row: number): void {
  for (let at = 4 * row; at < 4 * row + 3; at++) if (screen[at] < 0) screen[at] = 0;
}

/** Liang-Barsky. */
function lines({ positions, count: n }: Soup, { sources, screen, weights }: Primitives): number {
  let count = 0;
  for (let i = 0; i < n; i++) {
    const a = load(positions, 6 * i, 0);
    const b = load(positions, 6 * i + 3, STRIDE);
    if (a & b) continue;
    let enter = 0;
    let leave = 1;
    if (a | b) {
      for (let planes = a | b; planes; planes &= planes - 1) {
        const plane = 31 - Math.clz32(planes & -planes);
        const start = distance(input, 0, plane);
        const t = start / (start - distance(input, STRIDE, plane));
        if (start < 0) enter = Math.max(enter, t);
        else leave = Math.min(leave, t);
      }
      if (enter >= leave) continue;
      for (let k = 0; k < 4; k++) {
        const step = input[STRIDE + k] - input[k];
        input[STRIDE + k] = input[k] + leave * step;
        input[k] += enter * step;
      }
    }
    store(input, 0, screen, 2 * count);
    store(input, STRIDE, screen, 2 * count + 1);
    if (a) clamp(screen, 2 * count);
    if (b) clamp(screen, 2 * count + 1);
    weights[4 * count] = 1 - enter;
    weights[4 * count + 1] = enter;
    weights[4 * count + 2] = 1 - leave;
    weights[4 * count + 3] = leave;
    sources[count++] = i;
  }
  return count;
}

/** One step of Sutherland-Hodgman. Lengths are in elements. */
function cut(from: Float64Array, length: number, plane: number, to: Float64Array): number {
  let end = 0;
  let last = length - STRIDE;
  let before = distance(from, last, plane);
  for (let at = 0; at < length; at += STRIDE) {
    const here = distance(from, at, plane);
    if (before < 0 !== here < 0) {
      const t = before / (before - here);
      for (let k = 0; k < STRIDE; k++) to[end++] = from[last + k] + t * (from[at + k] - from[last + k]);
    }
    if (here >= 0) for (let k = 0; k < STRIDE; k++) to[end++] = from[at + k];
    last = at;
    before = here;
  }
  return end;
}

/** Cuts `input` by the planes that it crosses, and writes a fan. Gives the new count. */
function cutTriangle(crossed: number, source: number, out: Primitives, first: number): number {
  const { sources, screen, weights } = out;
  let polygon = input;
  let length = 3 * STRIDE;
  for (let planes = crossed; planes && length; planes &= planes - 1) {
    const to = polygon === ping ? pong : ping;
    length = cut(polygon, length, 31 - Math.clz32(planes & -planes), to);
    polygon = to;
  }
  let count = first;
  for (let last = 2 * STRIDE; last < length; last += STRIDE) {
    for (let corner = 0, row = 3 * count; corner < 3; corner++, row++) {
      const at = corner && last - (2 - corner) * STRIDE;
      store(polygon, at, screen, row);
      clamp(screen, row);
      for (let k = 0; k < 3; k++) weights[3 * row + k] = polygon[at + 4 + k];
    }
    sources[count++] = source;
  }
  return count;
}

function triangles({ positions, count: n }: Soup, out: Primitives): number {
  const { sources, screen, weights } = out;
  let count = 0;
  for (let i = 0; i < n; i++) {
    let all = -1;
    let any = 0;
    for (let corner = 0; corner < 3; corner++) {
      const outcode = load(positions, 9 * i + 3 * corner, corner * STRIDE);
      all &= outcode;
      any |= outcode;
    }
    if (all) continue;
    if (any) {
      count = cutTriangle(any, i, out, count);
      continue;
    }
    for (let corner = 0, row = 3 * count; corner < 3; corner++, row++) {
      store(input, corner * STRIDE, screen, row);
      weights[3 * row] = +(corner === 0);
      weights[3 * row + 1] = +(corner === 1);
      weights[3 * row + 2] = +(corner === 2);
    }
    sources[count++] = i;
  }
  return count;
}

export function plainClipper(soup: Soup, name: string): Contestant {
  const { corners, view } = soup;
  const start = (): Runner<Primitives> => {
    // One plane makes two triangles of one at most, so the loops never check for space.
    const room = (corners - 1) * soup.count;
    const out = {
      count: 0,
      sources: new Uint32Array(room),
      screen: new Float32Array(4 * corners * room),
      weights: new Float32Array(corners * corners * room),
    };
    return {
      run(): Primitives {
        m.set(view.matrix);
        half.set([view.viewport.width / 2, view.viewport.height / 2]);
        out.count = (corners === 2 ? lines : triangles)(soup, out);
        return out;
      },
      check: validator(corners === 2 ? 'clipLines' : 'clipTriangles', soup),
    };
  };
  return { name, points: soup.count, start };
}
