/**
 * A view as kernels read it, in slots of four 32-bit words. This one table gives the host its offsets,
 * WGSL its struct, and AssemblyScript its constants.
 */
export const VIEW_FIELDS = {
  /** Subtracted from each vertex first: the bits of three floats, or of three integers on a grid. */
  origin: 'vec4u',
  // Rows that take a vertex, less the origin, to clip space with depth from 0 to w. `far` gives w − z.
  x: 'vec4f',
  y: 'vec4f',
  z: 'vec4f',
  w: 'vec4f',
  far: 'vec4f',
  // Output = NDC × scale + offset, and visible output is clamped between low and high.
  scale: 'vec4f',
  offset: 'vec4f',
  low: 'vec4f',
  high: 'vec4f',
  /** The number of extra planes, and the `LensModel`. */
  features: 'vec4u',
  // NDC to the lens's plane z = 1 and back, each as x and y scales, then x and y offsets.
  toLens: 'vec4f',
  fromLens: 'vec4f',
  /** The radial numerator's coefficients of s to s⁴. */
  numerator: 'vec4f',
  /** The radial denominator's coefficients of s to s³. */
  denominator: 'vec4f',
  /** p1, p2, the greatest valid r², and the greatest r² that is evaluated. */
  tangential: 'vec4f',
  planes: 'array<vec4f, 6>',
} as const;

export type ViewField = keyof typeof VIEW_FIELDS;

/** Each field's offset in words. */
export const WORD = /* @__PURE__ */ Object.fromEntries(
  /* @__PURE__ */ Object.keys(VIEW_FIELDS).map((name, slot) => [name, 4 * slot]),
) as Record<ViewField, number>;

export const VIEW_WORDS: number = WORD.planes + 4 * 6;

export const LensModel = { none: 0, brownConrady: 1, fisheye: 2 } as const;

/** Stands for the x of a vertex that is not finite, on an integer grid. */
export const GRID_HOLE = -0x80000000;
