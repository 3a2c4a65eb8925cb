// What a view needs of a file, asked a box at a time.
import { hullOf } from '../../core/bounds.js';
import { positive } from '../../core/check.js';
import { type Folded, fold } from '../../core/constants.js';
import { Equation } from '../../core/equations.js';
import { bad } from '../../core/errors.js';
import { type Box, checkInstance, type Instances, instancesOf, mayBeSeen } from '../../core/instances.js';
import { checkView } from '../../core/view.js';
import type { ReadChunksOptions } from '../types.js';

/** Kernels round in float32, so they may show a point that is outside by a far smaller share of its distance. */
const ROUNDING = 2 ** -16;

/** The options, checked and copied. Nothing without a view. */
export function sightOf({ view, detail }: ReadChunksOptions): Sight | undefined {
  if (view !== undefined) {
    checkView(view);
    // A range may be meant for the file or for each chunk, so it rules nothing out.
    const folded = fold(checkView({ ...view, range: undefined }));
    return new Sight(folded, detail === undefined ? undefined : positive(detail, 'detail'));
  }
  if (detail !== undefined) throw bad('detail', 'is in pixels, so it needs a view');
  return undefined;
}

export class Sight {
  /** The spacing of points, in pixels, that is fine enough. */
  readonly detail: number | undefined;
  private readonly folded: Folded;
  private readonly planes: number[];
  private readonly instances: Instances;

  constructor(folded: Folded, detail: number | undefined) {
    this.detail = detail;
    this.folded = folded;
    this.planes = hullOf(folded);
    this.instances = instancesOf(folded.view);
    for (let i = 0; i < this.instances.count; i++) checkInstance(this.instances, i);
  }

  /** False only if no back end shows any point of the box. */
  maySee(box: Box): boolean {
    const { instances, planes } = this;
    const { anchor } = this.folded;
    const reach = Math.max(...Array.from(box, (side, i) => Math.abs(side - anchor[i % 3])));
    const grown = Array.from(box, (side, i) => side + (i < 3 ? -ROUNDING : ROUNDING) * reach);
    for (let i = 0; i < instances.count; i++) {
      if (mayBeSeen(instances, i, { box: grown, planes, anchor })) return true;
    }
    return false;
  }

  /** About the most pixels that a unit of length in the box covers. Infinity at the eye, and under instances. */
  magnification(box: Box): number {
    const { view, equations, anchor } = this.folded;
    if (view.instances) return Infinity;
    if (view.lens?.radial) {
      const gaps = anchor.map((eye, axis) => Math.max(box[axis] - eye, eye - box[axis + 3], 0));
      return Math.max(Math.abs(view.lens.fx), Math.abs(view.lens.fy)) / Math.hypot(...gaps);
    }
    const w = equations.slice(Equation.w, Equation.w + 3);
    const leastW = w.reduce(
      (sum, slope, axis) => sum + slope * box[slope < 0 ? axis + 3 : axis],
      equations[Equation.w + 3],
    );
    // The slope of x / w is steepest at an edge of the screen, where x / w is ±1.
    const steepest = (equation: number): number =>
      Math.max(
        ...[-1, 1].map((edge) => Math.hypot(...w.map((slope, axis) => equations[equation + axis] - edge * slope))),
      );
    const pixels = Math.max(view.width * steepest(Equation.x), view.height * steepest(Equation.y)) / 2;
    return leastW > 0 ? pixels / leastW : Infinity;
  }
}
