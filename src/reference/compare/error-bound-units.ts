// What WGSL promises of float32.

/** One float32 rounding, which WGSL lets go either way. The excess covers products of roundings. */
export const ROUNDING: number = 2 ** -23 * (1 + 2 ** -16);
/** Anything smaller may be flushed to zero. */
export const TINY: number = 2 ** -126;
/** Anything larger may overflow on its way, and WGSL promises nothing of a division by it. */
export const HUGE: number = 2 ** 126;

/** How far x / w may be from `quotient`, when x is off by up to `error` and w by up to `errorOfW`. */
export function quotientError(quotient: number, error: number, w: number, errorOfW: number): number {
  const carried = w > errorOfW ? (error + Math.abs(quotient) * errorOfW) / (w - errorOfW) : Infinity;
  return carried + 3.5 * ROUNDING * (Math.abs(quotient) + carried) + TINY;
}
