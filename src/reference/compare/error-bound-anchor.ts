// The anchor as docs/conventions.md defines it. Error is allowed in proportion to the distance from it, so it is
// found here by other means than the engine's: a kernel with a poor anchor must fail, not widen its own bound.
import { Equation } from '../../core/equations.js';

type Triple = readonly number[];

const ORIGIN = [0, 0, 0];
/** A sum that is under this share of its terms' magnitudes is taken for float64's rounding of 0. */
const NOISE = 1e-12;

const cross = (a: Triple, b: Triple, sign = -1): number[] =>
  [1, 2, 0].map((i) => a[i] * b[(i + 1) % 3] + sign * a[(i + 1) % 3] * b[i]);
const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const sizes = (a: Triple): number[] => a.map(Math.abs);

/** The point where three planes meet, by Cramer's rule, if there is one that a kernel could subtract. */
function meet(a: Triple, b: Triple, c: Triple): number[] | undefined {
  const [bc, ca, ab] = [cross(b, c), cross(c, a), cross(a, b)];
  const determinant = dot(c, ab);
  if (Math.abs(determinant) <= NOISE * dot(sizes(c), cross(sizes(a), sizes(b), 1))) return undefined;
  const point = ORIGIN.map((_, i) => -(a[3] * bc[i] + b[3] * ca[i] + c[3] * ab[i]) / determinant);
  return dot(sizes(point), [1, 1, 1]) < 1e30 ? point : undefined;
}

/** The anchor for the equations of `foldEquations`; or two, where rounding may decide between the eye and the middle. */
export function anchorsOf(equations: readonly number[]): number[][] {
  const [x, y, z, w, far] = [Equation.x, Equation.y, Equation.z, Equation.w, Equation.far].map((at) =>
    equations.slice(at, at + 4),
  );
  const onAxis = (plane: Triple): number[] | undefined => meet(x, y, plane);
  const halfway = z.map((term, i) => term - far[i]);
  const aroundOrigin = [x, y, z].every((equation) => Math.abs(equation[3]) <= w[3]);
  const middle = aroundOrigin ? ORIGIN : (onAxis(halfway) ?? onAxis([...cross(x, y), 0]) ?? ORIGIN);
  const [eye, front, back] = [w, z, far].map(onAxis);
  if (!eye) return [middle];
  if (!front || !back) return [eye];

  // The middle serves when neither end of the volume is twice as far from the eye as the other.
  const [a, b] = [front, back].map((end) => dot(w, end) + w[3]);
  const doubt = NOISE * (dot(sizes(w), sizes(front)) + dot(sizes(w), sizes(back)));
  if (Math.min(Math.abs(2 * a - b), Math.abs(2 * b - a)) <= doubt) return [eye, middle];
  return [(2 * a - b) * (2 * b - a) > 0 ? middle : eye];
}
