// How far a conforming float32 kernel may be from float64. docs/conventions.md derives each term.

import { innerRange } from '../../core/constants.js';
import { Equation, evaluate, foldEquations } from '../../core/equations.js';
import { finiteInFloat32, placeOf, type Stream } from '../../core/geometry.js';
import { isPlain } from '../../core/optics.js';
import { Outcode } from '../../core/outcode.js';
import type { Region } from '../../core/region.js';
import type { Space } from '../../core/types.js';
import type { CheckedView } from '../../core/view.js';
import { anchorsOf } from './error-bound-anchor.js';
import { AnyLensBound } from './error-bound-any-lens.js';
import { LensBound } from './error-bound-lens.js';
import { judgeRegion } from './error-bound-region.js';
import { HUGE, quotientError, ROUNDING, TINY } from './error-bound-units.js';

/** Sixteen float64 roundings: in folding an equation, in moving it to the anchor, and in the reference itself. */
const FLOAT64_ERROR = 2 ** -49;
const EVERY_BIT = 0xffff;
const SIDES = Outcode.left | Outcode.right | Outcode.bottom | Outcode.top;

/** Places in `ErrorBound.value` and `error`: the equations of `foldEquations`, in which depth runs from 0 to w. */
export const At = { x: 0, y: 1, z: 2, w: 3, far: 4, planes: 5 } as const;
const OF_DEPTH = [At.z, At.far, At.w];

/** How far `upload` may move a vertex on each axis. */
export function uploadError(stream: Stream): number[] {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  const { positions } = stream;
  for (let i = 0; stream.wide && i < stream.length; i++) {
    const at = placeOf(stream, i);
    if (!finiteInFloat32(positions[at], positions[at + 1], positions[at + 2])) continue;
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], positions[at + axis]);
      high[axis] = Math.max(high[axis], positions[at + axis]);
    }
  }
  return low.map((least, axis) => Math.max(0, high[axis] - least) / 2 ** 31);
}

/** The float64 answer for one vertex at a time, and the error allowed around it. It allocates nothing for a vertex. */
export class ErrorBound {
  /** Each equation at the vertex, and how far off a kernel may have it. */
  readonly value: Float64Array;
  readonly error: Float64Array;
  /** Clip z, w − z and what divides them, with their errors. Only under a radial lens do they differ from `value`'s. */
  readonly depth: Float64Array = new Float64Array(3);
  readonly depthError: Float64Array = new Float64Array(3);
  /** The float64 outcode, and those of its bits that a kernel may have either way. */
  outcode = 0;
  undecided = 0;
  /** After `place`: the four floats of the result's row, and how far off each may be. Infinity allows anything. */
  readonly expected: Float64Array = new Float64Array(4);
  readonly tolerance: Float64Array = new Float64Array(4);
  /** The least and greatest x, y and depth of a visible vertex. */
  readonly limits: [number, number][];

  private readonly view: CheckedView;
  private readonly openGL: boolean;
  private readonly space: Space;
  /** The matrix's equations and the planes as given, so that the answer does not depend on `foldEquations`. */
  private readonly given: Float64Array;
  /** For each equation: its |a|, |b|, |c|, then its error for each unit of distance from the anchor, and at the anchor. */
  private readonly gains: Float64Array;
  /** The centre and half size of the box of the anchors allowed. Nearly always there is just one. */
  private readonly anchor: Float64Array;
  private readonly leeway: Float64Array;
  private readonly shift: Float64Array;
  private readonly moved: Float64Array;
  private readonly scale: Float64Array;
  private readonly offset: Float64Array;
  private readonly lens: LensBound | AnyLensBound | undefined;
  private readonly radial: number[] | undefined;

  /** `moved` is how far the geometry itself may be off on each axis: see `uploadError`. */
  constructor(view: CheckedView, space: Space = 'screen', moved: readonly number[] = [0, 0, 0]) {
    const equations = foldEquations(view);
    const anchors = anchorsOf(equations);
    const worst = (of: (anchor: number[]) => number): number => Math.max(...anchors.map(of));
    const { matrix: m, x, y, width, height, minDepth, maxDepth } = view;
    const [rowX, rowY, rowZ, rowW] = [0, 1, 2, 3].map((i) => [m[i], m[4 + i], m[8 + i], m[12 + i]]);
    this.given = Float64Array.from([rowX, rowY, rowZ, rowW, rowW, ...view.planes].flat());
    // On a grid, a coefficient that was flushed is multiplied by an integer of up to 2³¹.
    const flushed = TINY * (moved.some((size) => size > 0) ? 2 ** 33 : 8);
    const gains: number[] = [];
    for (let equation = 0; equation < equations.length; equation += 4) {
      const own = equations.slice(equation, equation + 4).map(Math.abs);
      // These two equations are sums of clip z and w, whose float64 error does not cancel with them.
      const mixed = equation === Equation.far || (equation === Equation.z && view.openGL);
      const size = mixed ? rowZ.map((z, i) => Math.abs(z) + Math.abs(rowW[i])) : own;
      const constant = worst(([ax, ay, az]) => Math.abs(evaluate(equations, equation, ax, ay, az)));
      const float64 =
        FLOAT64_ERROR * worst(([ax, ay, az]) => evaluate(size, 0, Math.abs(ax), Math.abs(ay), Math.abs(az)));
      const drift = FLOAT64_ERROR * (size[0] + size[1] + size[2]) + 2 * TINY;
      gains.push(own[0], own[1], own[2], drift, 3.5 * ROUNDING * constant + float64 + flushed);
    }
    this.gains = Float64Array.from(gains);
    this.value = new Float64Array(equations.length / 4);
    this.error = new Float64Array(equations.length / 4);
    this.anchor = Float64Array.from(anchors[0], (at, axis) => (at + anchors[anchors.length - 1][axis]) / 2);
    this.leeway = this.anchor.map((centre, axis) => worst((at) => Math.abs(at[axis] - centre)));
    this.shift = this.anchor.map((_, axis) => worst((at) => Math.abs(at[axis] - Math.fround(at[axis]))));
    this.lens = view.lens && new (isPlain(view.lens) ? LensBound : AnyLensBound)(view, view.lens);
    this.radial = view.lens?.radial;
    this.moved = Float64Array.from(moved, (size) => size + 3 * TINY);
    this.view = view;
    this.openGL = view.openGL;
    this.space = space;

    const least = view.openGL ? -1 : 0;
    // biome-ignore format: the ends of x, y and depth
    const ends = space === 'screen'
      ? [[x, x + width], view.topLeft ? [y + height, y] : [y, y + height], [minDepth, maxDepth]]
      : [[-1, 1], [-1, 1], [least, 1]];
    this.scale = Float64Array.from(ends, ([from, to], axis) => (axis === At.z ? to - from : (to - from) / 2));
    this.offset = Float64Array.from(ends, ([from, to], axis) => (axis === At.z ? from : (from + to) / 2));
    this.limits = ends.map(([from, to]) => innerRange(from, to));
  }

  /** Sets `value`, `error`, `outcode` and `undecided` for a vertex. */
  locate(px: number, py: number, pz: number): void {
    const { value, error, given, gains, anchor, leeway, shift, moved } = this;
    this.undecided = 0;
    if (!finiteInFloat32(px, py, pz)) {
      this.outcode = Outcode.notFinite;
      return;
    }
    const dx = Math.abs(px - anchor[0]) + leeway[0];
    const dy = Math.abs(py - anchor[1]) + leeway[1];
    const dz = Math.abs(pz - anchor[2]) + leeway[2];
    // Only float32 vertices meet the rounded anchor, and none is nearer to the anchor than that is.
    const ex = ROUNDING * (5.5 * dx + 9 * Math.min(dx, shift[0])) + moved[0];
    const ey = ROUNDING * (5.5 * dy + 9 * Math.min(dy, shift[1])) + moved[1];
    const ez = ROUNDING * (5.5 * dz + 9 * Math.min(dz, shift[2])) + moved[2];
    const reach = dx + dy + dz;
    let total = 0;
    for (let equation = 0, i = 0, j = 0; equation < value.length; equation++, i += 4, j += 5) {
      value[equation] = given[i] * px + given[i + 1] * py + given[i + 2] * pz + given[i + 3];
      error[equation] = gains[j] * ex + gains[j + 1] * ey + gains[j + 2] * ez + gains[j + 3] * reach + gains[j + 4];
      total += error[equation];
    }
    if (this.openGL) value[At.z] = (value[At.z] + value[At.w]) / 2;
    value[At.far] = value[At.w] - value[At.z];
    this.measureDepth();
    const { depth, depthError } = this;
    const w = depth[2];
    const ew = depthError[2];

    this.outcode = w <= 0 ? Outcode.behind : 0;
    if (Math.abs(w) <= ew) this.undecided = Outcode.behind;
    if (this.lens) this.testLens(this.lens, w, ew);
    else this.testSides(value, error, w, ew);
    if (this.view.region) this.testRegion(this.view.region, w, ew);
    this.test(Outcode.zLow, depth[0], depthError[0]);
    this.test(Outcode.zHigh, depth[1], depthError[1]);
    for (let equation = At.planes; equation < value.length; equation++) {
      this.test(Outcode.clipPlane << (equation - At.planes), value[equation], error[equation]);
    }
    // An equation's error is at least 3.5 roundings of the sum of its terms' magnitudes.
    if (total > 3.5 * ROUNDING * HUGE || reach > HUGE) this.undecided = EVERY_BIT;
  }

  /** Sets `expected` and `tolerance` for the finite vertex that was last located. */
  place(): void {
    // A primitive's comparison blends `value` itself.
    if (!this.radial) this.measureDepth();
    const { value, error, expected, tolerance, scale, offset } = this;
    const w = value[At.w];
    const ew = error[At.w];
    expected[At.w] = w;
    tolerance[At.w] = ew;
    for (let axis = 0; axis < 3; axis++) {
      let input = value[axis];
      let slack = error[axis];
      let unit = w;
      let unitSlack = ew;
      if (this.space !== 'clip') {
        const divisor = this.depth[2];
        const lens = axis !== At.z && divisor > 0 && this.lens;
        input = lens ? lens.ndc[axis] : (axis === At.z ? this.depth[0] : input) / divisor;
        if (axis === At.z) slack = this.depthError[0];
        slack = lens ? lens.error[axis] : quotientError(input, slack, divisor, this.depthError[2]);
        unit = 1;
        unitSlack = 0;
      }
      const most = Math.abs(input) + slack;
      const scaled = Math.abs(scale[axis]) * most;
      const added = Math.abs(offset[axis]) * (Math.abs(unit) + unitSlack);
      const carried = Math.abs(scale[axis]) * slack + Math.abs(offset[axis]) * unitSlack;
      expected[axis] = input * scale[axis] + unit * offset[axis];
      tolerance[axis] =
        most + scaled + added <= HUGE
          ? carried + ROUNDING * (2.5 * scaled + 1.5 * added) + TINY * (most + 3)
          : Infinity;
    }
  }

  private measureDepth(): void {
    const { value, error, depth, depthError, radial, lens } = this;
    if (!radial || !(lens instanceof AnyLensBound)) {
      for (let i = 0; i < 3; i++) {
        depth[i] = value[OF_DEPTH[i]];
        depthError[i] = error[OF_DEPTH[i]];
      }
      return;
    }
    lens.aim(value[At.x], value[At.y], value[At.w], error[At.x], error[At.y], error[At.w]);
    depth[2] = lens.distance;
    depthError[2] = lens.distanceError;
    for (let i = 0; i < 2; i++) {
      const [slope, constant] = radial.slice(2 * i);
      depth[i] = slope * lens.distance + constant;
      depthError[i] =
        Math.abs(slope) * lens.distanceError + 3 * ROUNDING * (Math.abs(slope) * lens.distance + Math.abs(constant));
    }
  }

  private testSides(xy: Float64Array, error: Float64Array, w: number, ew: number): void {
    this.test(Outcode.left, w + xy[At.x], ew + error[At.x]);
    this.test(Outcode.right, w - xy[At.x], ew + error[At.x]);
    this.test(Outcode.bottom, w + xy[At.y], ew + error[At.y]);
    this.test(Outcode.top, w - xy[At.y], ew + error[At.y]);
  }

  /** Under a lens the sides come after distortion, and a vertex that is behind has none of these bits. */
  private testLens(lens: LensBound | AnyLensBound, w: number, ew: number): void {
    if (Math.abs(w) <= ew) this.undecided |= SIDES | Outcode.lens;
    if (w <= 0) return;
    lens.bend(
      this.value[At.x],
      this.value[At.y],
      this.value[At.w],
      this.error[At.x],
      this.error[At.y],
      this.error[At.w],
    );
    this.test(Outcode.lens, lens.room, lens.roomError);
    if (lens.error[At.x] === Infinity) this.undecided |= SIDES;
    this.testSides(lens.ndc, lens.error, 1, 0);
  }

  private testRegion(region: Region, w: number, ew: number): void {
    if (Math.abs(w) <= ew) this.undecided |= Outcode.region;
    if (w <= 0) return;
    const { lens, value, error } = this;
    const ndc = [At.x, At.y].map((axis) => (lens ? lens.ndc[axis] : value[axis] / w));
    const slack = [At.x, At.y].map((axis) => (lens ? lens.error[axis] : quotientError(ndc[axis], error[axis], w, ew)));
    const { outside, undecided } = judgeRegion(this.view, region, ndc, slack);
    if (outside) this.outcode |= Outcode.region;
    if (undecided) this.undecided |= Outcode.region;
  }

  private test(bit: number, distance: number, margin: number): void {
    this.outcode |= bit * +(distance < 0);
    if (Math.abs(distance) <= margin) this.undecided |= bit;
  }
}
