import type { CheckedView } from './view.js';

/** Where each equation starts in the array that `foldEquations` gives. */
export const Equation = { x: 0, y: 4, z: 8, w: 12, far: 16, planes: 20 } as const;

/**
 * The view's linear functions of a position, four numbers each: clip x, y, z and w with depth from 0 to w,
 * then w − z, then the extra planes. With a distant far plane z and w agree in nearly every bit, so their
 * difference is taken here, in float64.
 */
export function foldEquations({ matrix: m, openGL, planes }: CheckedView): number[] {
  const ofZ = openGL ? 0.5 : 1;
  const ofW = 1 - ofZ;
  // biome-ignore format: one equation a line
  const equations = [
    m[0], m[4], m[8], m[12],
    m[1], m[5], m[9], m[13],
    ofZ * m[2] + ofW * m[3], ofZ * m[6] + ofW * m[7], ofZ * m[10] + ofW * m[11], ofZ * m[14] + ofW * m[15],
    m[3], m[7], m[11], m[15],
    ofZ * (m[3] - m[2]), ofZ * (m[7] - m[6]), ofZ * (m[11] - m[10]), ofZ * (m[15] - m[14]),
  ];
  for (const plane of planes) equations.push(...plane);
  return equations;
}

export function evaluate(equations: readonly number[], equation: number, x: number, y: number, z: number): number {
  return equations[equation] * x + equations[equation + 1] * y + equations[equation + 2] * z + equations[equation + 3];
}

/** A sum under this share of its terms is float64's rounding of 0. A singular matrix leaves such sums. */
const NOISE = 1e-12;

function slopeOf(r: readonly number[], equation: number, dx: number, dy: number, dz: number): number {
  const x = r[equation] * dx;
  const y = r[equation + 1] * dy;
  const z = r[equation + 2] * dz;
  return Math.abs(x + y + z) > NOISE * (Math.abs(x) + Math.abs(y) + Math.abs(z)) ? x + y + z : 0;
}

/**
 * The point to subtract from vertices before any float32 product, so that error grows with their distance
 * from the camera and not from the world's origin. It is the eye; or the middle of the view volume, where the
 * eye is at infinity or far outside it. Any point gives right answers: this one gives accurate ones.
 */
export function anchorOf(r: readonly number[]): number[] {
  // The view's axis, where clip x = y = 0, is the line p + t·d.
  const dx = r[1] * r[6] - r[2] * r[5];
  const dy = r[2] * r[4] - r[0] * r[6];
  const dz = r[0] * r[5] - r[1] * r[4];
  const ax = r[3] * r[4] - r[7] * r[0];
  const ay = r[3] * r[5] - r[7] * r[1];
  const az = r[3] * r[6] - r[7] * r[2];
  const squared = dx * dx + dy * dy + dz * dz;
  // Equations x and y that are parallel to within rounding have no axis.
  if (squared <= NOISE ** 2 * (r[0] ** 2 + r[1] ** 2 + r[2] ** 2) * (r[4] ** 2 + r[5] ** 2 + r[6] ** 2))
    return [0, 0, 0];
  const px = (dy * az - dz * ay) / squared;
  const py = (dz * ax - dx * az) / squared;
  const pz = (dx * ay - dy * ax) / squared;

  // Along it, w, z and w − z each have a value at p and a slope.
  const w = evaluate(r, Equation.w, px, py, pz);
  const z = evaluate(r, Equation.z, px, py, pz);
  const far = evaluate(r, Equation.far, px, py, pz);
  const wSlope = slopeOf(r, Equation.w, dx, dy, dz);
  const zSlope = slopeOf(r, Equation.z, dx, dy, dz);
  const farSlope = slopeOf(r, Equation.far, dx, dy, dz);
  const taper = (w - (wSlope * z) / zSlope) / (w - (wSlope * far) / farSlope);

  let t = -w / wSlope;
  if (wSlope === 0 || (taper > 0.5 && taper < 2)) {
    // A volume at the world's origin needs no anchor, and is exact without one.
    if (Math.max(Math.abs(r[3]), Math.abs(r[7]), Math.abs(r[11])) <= r[15]) return [0, 0, 0];
    t = zSlope === farSlope ? 0 : (far - z) / (zSlope - farSlope);
  }
  const anchor = [px + t * dx, py + t * dy, pz + t * dz];
  return Math.abs(anchor[0]) + Math.abs(anchor[1]) + Math.abs(anchor[2]) < 1e30 ? anchor : [0, 0, 0];
}
