/** Sizes past these are refused with `'limit-exceeded'`, before anything is allocated. */
export const LIMITS = {
  /** Vertices, or indices, in one geometry. Four floats for each must fit one typed array. */
  vertices: 2 ** 29,
  /** Views in one call. */
  views: 2 ** 16,
  /** Extra planes in one view. */
  clipPlanes: 6,
  /** Corners of a view's region. */
  regionCorners: 4096,
  /** Pixels in one depth image: a plane of them fills one storage binding under default limits. */
  pixels: 2 ** 25,
  pointSize: 64,
  threads: 256,
} as const;
