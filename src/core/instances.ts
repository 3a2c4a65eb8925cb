// World matrices, each of which stands for a copy of the geometry.
import { atMost, attached, describe, typeOf } from './check.js';
import { bad, grouped } from './errors.js';
import { EMPTY } from './layout.js';

export type Matrices = Float32Array | Float64Array;

export interface Instances {
  /** The caller's own array. Each matrix is checked when a call reads it. */
  matrices: Matrices;
  count: number;
  /** The elements of one copy. */
  elements: number;
  /** The instances that the view's range touches. */
  first: number;
  end: number;
  /** For messages. */
  field: string;
}

/** Least x, y, z, then greatest. Around no finite vertex, least exceeds greatest. */
export type Box = ArrayLike<number>;

/** What decides whether an instance may be seen. */
export interface Frustum {
  box: Box;
  /** Four numbers each; a visible point is inside them all. */
  planes: readonly number[];
  /** A point near the eye. */
  anchor: readonly number[];
}

/** An inverted matrix has its last number this near to 1. */
const ROUNDING = 1e-6;

/** The most vertices of a geometry that is multiplied out. An upload keeps the host's copy of one so small. */
export const SMALL_GEOMETRY = 2048;

const IDENTITY = /* @__PURE__ */ Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);

/** The instances of `cull`. A view without any has one, the geometry itself. */
export function instancesOf({ instances, count }: { instances: Instances | undefined; count: number }): Instances {
  return instances ?? { matrices: IDENTITY, count: 1, elements: count, first: 0, end: 1, field: 'view.instances' };
}

export function checkMatrices(matrices: unknown, field: string): Matrices {
  if (!['Float32Array', 'Float64Array'].includes(typeOf(matrices))) {
    throw bad(field, `is ${describe(matrices)}; expected a Float32Array or a Float64Array`);
  }
  const { length } = matrices as Matrices;
  attached(matrices as Matrices, field);
  if (length % 16 !== 0) throw bad(field, `has ${grouped(length)} numbers; expected a multiple of 16, column-major`);
  return matrices as Matrices;
}

/** Rejects instances whose elements a source cannot number. */
export function checkTotal({ count, elements, field }: Instances, noun: string): void {
  atMost(count * elements, EMPTY, field, `the number of ${noun} over all of ${field}`);
}

export function checkInstancesIntact({ matrices, count, field }: Instances): void {
  if (matrices.length < 16 * count) throw bad(field, 'was detached or shrunk during the call; await it first');
}

export function checkInstance({ matrices: m, field }: Instances, instance: number): void {
  const at = 16 * instance;
  let residue = 0;
  for (let i = at; i < at + 16; i++) residue += Math.fround(m[i]) * 0;
  if (residue !== 0) throw bad(field, `has a number that is not finite in matrix ${grouped(instance)}`);
  if (m[at + 3] === 0 && m[at + 7] === 0 && m[at + 11] === 0 && Math.abs(m[at + 15] - 1) <= ROUNDING) return;
  const row = [3, 7, 11, 15].map((i) => m[at + i]).join(', ');
  throw bad(
    field,
    `has the last row ${row} in matrix ${grouped(instance)}; expected 0, 0, 0, 1: affine, and column-major`,
  );
}

/** Checks an instance, and tells whether its copy of the box is not wholly outside any one plane. */
export function mayBeSeen(instances: Instances, instance: number, { box, planes }: Frustum): boolean {
  checkInstance(instances, instance);
  const m = instances.matrices;
  const at = 16 * instance;
  for (let plane = 0; plane < planes.length; plane += 4) {
    const [a, b, c, d] = [planes[plane], planes[plane + 1], planes[plane + 2], planes[plane + 3]];
    let most = a * m[at + 12] + b * m[at + 13] + c * m[at + 14] + d;
    let size = Math.abs(d);
    for (let axis = 0, column = at; axis < 3; axis++, column += 4) {
      const slope = a * m[column] + b * m[column + 1] + c * m[column + 2];
      const term = slope * box[slope < 0 ? axis : axis + 3];
      most += term;
      size += Math.abs(term);
    }
    // The margin keeps a box that touches the plane, whichever way float64 rounded.
    if (most < -1e-14 * size) return false;
  }
  return true;
}

/** The same equations of the world, as functions of a position in one instance's own space. */
export function inInstance(equations: readonly number[], m: Matrices, instance: number): number[] {
  const composed = new Array<number>(equations.length);
  for (let at = 0; at < equations.length; at += 4) {
    for (let i = 0, column = 16 * instance; i < 4; i++, column += 4) {
      composed[at + i] =
        equations[at] * m[column] + equations[at + 1] * m[column + 1] + equations[at + 2] * m[column + 2];
    }
    composed[at + 3] += equations[at + 3];
  }
  return composed;
}

/** A small geometry's vertices under each of some instances in turn, as one stream that is never made whole. */
export class Copies {
  /** Packed x, y, z of one copy. */
  readonly vertices: Float64Array;
  readonly matrices: Matrices;
  /** The instance of each copy; undefined for all of them. */
  readonly chosen: Uint32Array | undefined;

  constructor(vertices: Float64Array, matrices: Matrices, chosen: Uint32Array | undefined) {
    this.vertices = vertices;
    this.matrices = matrices;
    this.chosen = chosen;
  }

  /** Packs `count` vertices into `out` from `at` on, less `origin`. */
  gather(first: number, count: number, origin: readonly number[], out: Matrices, at: number): void {
    const { vertices: v, matrices: m, chosen } = this;
    const length = v.length / 3;
    for (let i = first; i < first + count; i++) {
      const copy = Math.floor(i / length);
      const from = 3 * (i - copy * length);
      for (let axis = 0, row = 16 * (chosen ? chosen[copy] : copy); axis < 3; axis++, row++) {
        out[at++] =
          m[row] * v[from] + m[row + 4] * v[from + 1] + (m[row + 8] * v[from + 2] + (m[row + 12] - origin[axis]));
      }
    }
  }
}
