/** The bits of an outcode. Each is a half-space, so vertices that share a bit are outside together. */
export const Outcode = {
  left: 1,
  right: 2,
  bottom: 4,
  top: 8,
  /** z below its range: before the near plane, unless depth is reversed. */
  zLow: 16,
  /** z above w: past the far plane, unless depth is reversed. */
  zHigh: 32,
  /** w <= 0. */
  behind: 64,
  /** The vertex, or its clip coordinates in float32, are not finite. No other bit comes with it. */
  notFinite: 128,
  /** Extra plane i is `clipPlane << i`. */
  clipPlane: 256,
  /** Beyond the radius where the lens model turns back. */
  lens: 16384,
  /** In front of the eye, but outside the view's region. Unlike the others it is no half-space. */
  region: 32768,
} as const;
