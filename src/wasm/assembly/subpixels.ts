// The grid that triangles are snapped to, and who owns its edges: see core/scan.ts.

/** Rounds pixels to subpixels: adding 2²³ leaves the integer in a float's low bits. */
/* @inline */ export function subpixels(pixels: v128): v128 {
  const shift = f32x4.splat(8388608);
  return i32x4.sub(f32x4.add(f32x4.mul(pixels, f32x4.splat(256)), shift), shift);
}

/** What an edge function must exceed: −1 for a top or left edge, which owns the centres on it, else 0. */
/* @inline */ export function ownership(run: v128, rise: v128): v128 {
  // Less 1 where the run is positive, a doubled rise is negative for just those edges.
  return i32x4.shr_s(i32x4.add(i32x4.add(rise, rise), i32x4.gt_s(run, i32x4.splat(0))), 31);
}
