// Fans may differ, so a clipped primitive is judged by its weights. docs/conventions.md derives the bound.
import { Outcode } from '../../core/outcode.js';
import type { Primitives } from '../../core/types.js';
import { clipCorners, facing } from '../clip.js';
import type { Vec4 } from '../vertex.js';
import { At } from './error-bound.js';
import { ROUNDING, TINY } from './error-bound-units.js';
import { fail } from './report.js';
import { compareLimits, compareRow, compareSources, locate, type Trial } from './vertices.js';

/** What one cut adds to a row's error, as a multiple of the greatest error at a corner. */
const CUT_GROWTH = 5;
/** What one cut adds to the error of a vertex's weights, all together. */
const CUT_WEIGHTS = 5 * ROUNDING;

/** A source primitive in float64. */
interface Source {
  name: string;
  /** The rows of `ErrorBound` at each corner. */
  values: number[][];
  /** For each row, its greatest error at a corner. */
  errors: number[];
  /** How many planes may cut it. */
  cuts: number;
  /** How far a vertex of the result may be outside each plane. */
  margins: number[];
}

export function comparePrimitives(trial: Trial, result: Primitives): void {
  const { topology, cull } = trial;
  const { view, bound, report } = trial;
  const { corners, step } = topology;
  compareSources(trial, result, corners === 3);
  if (!report.ok) return;

  for (let index = view.first, end = 0; index < view.first + view.count; index++) {
    const first = end;
    while (end < result.count && result.sources[end] === index) end++;
    report.checked++;
    const values: number[][] = [];
    const errors = Array.from(bound.error, () => 0);
    let outside = ~0;
    let crossed = 0;
    let undecided = 0;
    for (let corner = 0; corner < corners; corner++) {
      locate(trial, index * step + corner);
      values.push(Array.from(bound.value));
      for (let row = 0; row < errors.length; row++) errors[row] = Math.max(errors[row], bound.error[row]);
      outside &= bound.outcode & ~bound.undecided;
      crossed |= bound.outcode | bound.undecided;
      undecided |= bound.undecided;
    }
    if (undecided & Outcode.notFinite) continue;
    const name = `${corners === 2 ? 'segment' : 'triangle'} ${index}`;
    if (outside !== 0 || crossed & Outcode.notFinite) {
      if (end > first) fail(report, `${name} is listed, but it is ${outside ? 'outside a plane' : 'not finite'}`);
      continue;
    }

    let cuts = 0;
    for (let bits = crossed & ~Outcode.behind; bits !== 0; bits &= bits - 1) cuts++;
    const margins = perPlane(errors, 1).map((error) => error * (1 + CUT_GROWTH * cuts));
    const source = { name, values, errors, cuts, margins };
    const side = cull === 'none' ? 1 : sideOf(source) * (cull === 'back' ? 1 : -1);
    if (side < 0) {
      if (end > first) fail(report, `${name} is listed, but it is a ${cull} face`);
    } else if (side === 0 && end === first) report.borderline++;
    else comparePieces(trial, source, result, first, end);
  }
}

/** Distances to the planes from rows, with a `sign` of −1; their errors from the rows' errors, with 1. */
function perPlane(rows: number[], sign: number): number[] {
  const [x, y, z, w, ...rest] = rows;
  return [w + x, w + sign * x, w + y, w + sign * y, z, ...rest];
}

function blend({ values }: Source, weights: number[]): number[] {
  return values[0].map((_, row) => weights.reduce((sum, weight, corner) => sum + weight * values[corner][row], 0));
}

/** 1 for a front face, −1 for a back face, and 0 where a kernel may find either. */
function sideOf({ values, errors }: Source): number {
  const [a, b, c] = values.map((rows) => rows.slice(0, 4) as Vec4);
  const axes = [At.x, At.y, At.w];
  // The determinant's six products, all made positive, with each corner moved by `moved` errors.
  const products = (moved: number): number => {
    const p = axes.map((i) => Math.abs(a[i]) + moved * errors[i]);
    const [u, v] = [b, c].map((end) => axes.map((i) => Math.abs(end[i] - a[i]) + 2 * moved * errors[i]));
    return p[0] * (u[1] * v[2] + u[2] * v[1]) + p[1] * (u[0] * v[2] + u[2] * v[0]) + p[2] * (u[0] * v[1] + u[1] * v[0]);
  };
  const size = Math.max(...[a, b, c].flat().map(Math.abs));
  const determinant = facing(a, b, c);
  const error = products(1) * (1 + 10 * ROUNDING) - products(0) + 32 * TINY * size ** 3;
  return Math.abs(determinant) > error ? Math.sign(determinant) : 0;
}

/** The share of its source that a segment or a polygon covers; negative if it runs the other way. */
function shareOf(piece: number[][]): number {
  if (piece.length === 2) return piece[1][1] - piece[0][1];
  return piece.reduce((sum, a, i) => {
    const b = piece[(i + 1) % piece.length];
    return sum + a[1] * b[2] - a[2] * b[1];
  }, 0);
}

/** The weights of what is left with every plane moved out (1) or in (−1) by its margin, or left alone (0). */
function keptOf({ values, margins }: Source, outward: number): number[][] {
  const corners = values.map((rows, corner) => ({
    // With a w of 1, only the planes decide.
    clip: [0, 0, 0, 1],
    distances: perPlane(rows, -1).map((distance, plane) => distance + outward * margins[plane]),
    weights: values.map((_, other) => +(other === corner)),
  }));
  return clipCorners(corners).map(({ weights }) => weights);
}

/** Compares rows `first` to `end` of a result with the source that they came from. */
function comparePieces(trial: Trial, source: Source, result: Primitives, first: number, end: number): void {
  const { report } = trial;
  const { name, values, errors, cuts } = source;
  const corners = values.length;
  const { failures } = report;
  let forward = 0;
  let backward = 0;
  for (let row = first; row < end; row++) {
    const piece = values.map((_, corner) => {
      const vertex = row * corners + corner;
      const weights = Array.from(result.weights.subarray(vertex * corners, (vertex + 1) * corners));
      if (report.failures === failures) compareVertex(trial, source, weights, result.screen, vertex);
      return weights;
    });
    const share = shareOf(piece);
    forward += Math.max(share, 0);
    backward += Math.max(-share, 0);
  }
  if (report.failures > failures) return;

  const outer = keptOf(source, 1);
  // A vertex at the eye is dropped, and what reaches the eye is seen edge on.
  const atEye = outer.some((weights) => blend(source, weights)[At.w] <= errors[At.w] * (1 + CUT_GROWTH * cuts));
  const inner = atEye ? [] : keptOf(source, -1);
  const [least, most] = [shareOf(inner), shareOf(outer)];
  // Moving the outline by d changes a share by at most d times the source's perimeter, doubled for an area.
  const slack = 7 * CUT_WEIGHTS * cuts;
  if (end === first && inner.length > 0) fail(report, `${name} is visible, but missing`);
  else if (backward > most - least + slack) fail(report, `${name} is reversed`);
  else if (forward - backward < least - slack || forward - backward > most + slack) {
    fail(report, `${name} keeps ${forward - backward} of itself; expected ${least} to ${most}`);
  } else if (inner.length === 0 && end > first !== keptOf(source, 0).length > 0) report.borderline++;
}

function compareVertex(trial: Trial, source: Source, weights: number[], screen: Float32Array, vertex: number): void {
  const { bound, report } = trial;
  const { errors, cuts, margins } = source;
  const name = `${vertex}, of ${source.name},`;
  const slack = CUT_WEIGHTS * cuts;
  if (!(Math.abs(weights.reduce((a, b) => a + b) - 1) <= slack && Math.min(...weights) >= -slack)) {
    fail(report, `vertex ${name} has weights ${weights.join(', ')}; expected shares that add up to 1`);
    return;
  }
  const rows = blend(source, weights);
  if (perPlane(rows, -1).some((distance, plane) => distance < -margins[plane])) {
    fail(report, `vertex ${name} has weights ${weights.join(', ')}, which put it outside a plane`);
    return;
  }
  rows.forEach((value, row) => {
    // A cut by a side replaces x or y with ±w.
    const snapped = cuts > 0 && row <= At.y ? 2 * errors[At.w] : 0;
    bound.value[row] = value;
    bound.error[row] = (errors[row] + snapped) * (1 + CUT_GROWTH * cuts);
  });
  bound.outcode = bound.undecided = 0;
  const { failures } = report;
  compareRow(trial, name, screen, 4 * vertex, 0);
  if (report.failures === failures) compareLimits(trial, name, screen, 4 * vertex);
}
