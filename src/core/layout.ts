import { Outcode } from './outcode.js';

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
  /** The number of extra planes, the `LensModel`, whether `radial` is in use, and where the region's table is, or 0. */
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
  /** Half the viewport's width and height. */
  pixels: 'vec4f',
  /** Skew over fx, ξ, the least cosine, and the numerator's constant term. */
  optics: 'vec4f',
  // The rest of the lens is read only from `LensModel.projective` on.
  prism: 'vec4f',
  /** A bridged root: its s, its gap, and its squared width. */
  pole: 'vec4f',
  // A homography from the lens's plane to NDC.
  sensorX: 'vec4f',
  sensorY: 'vec4f',
  sensorW: 'vec4f',
  /** Clip z, then w − z, each as a multiple of the distance from the lens and a constant. */
  radial: 'vec4f',
  planes: 'array<vec4f, 6>',
} as const;

export type ViewField = keyof typeof VIEW_FIELDS;

/** Each field's offset in words. */
export const WORD = /* @__PURE__ */ Object.fromEntries(
  /* @__PURE__ */ Object.keys(VIEW_FIELDS).map((name, slot) => [name, 4 * slot]),
) as Record<ViewField, number>;

export const VIEW_WORDS: number = WORD.planes + 4 * 6;

/** The first two lenses are plain. `projective` is the unified model, of which Brown-Conrady is the case ξ = 0. */
export const LensModel = {
  none: 0,
  brownConrady: 1,
  fisheye: 2,
  projective: 3,
  wideFisheye: 4,
  equirectangular: 5,
} as const;

/**
 * A region's table, in slots of four words. The box is cut into bands of y, and each band lists the edges that reach it, four
 * to a group, so a point meets only a few. `starts` holds each band's first slot, and the end of the last.
 */
export const RegionSlot = { box: 0, toPixels: 1, window: 2, bands: 3, starts: 4 } as const;
/** A group's slots. An edge crosses y from `low` up to `high` at slope · y + intercept, which lies from `left` to `right`. */
export const EdgeSlot = { low: 0, high: 1, slope: 2, intercept: 3, left: 4, right: 5, end: 6 } as const;

/** Stands for the x of a vertex that is not finite, on an integer grid. */
export const GRID_HOLE = -0x80000000;

/** The source of an empty pixel. */
export const EMPTY = 0xffffffff;

/** By `cull`: the sign of the facing that is kept, or 0 for both. */
export const KEPT_FACING = { none: 0, back: 1, front: -1 } as const;

/** A table's entries under the names that kernels know: `toPixels` of `REGION` is `REGION_TO_PIXELS`. */
export function named(prefix: string, table: Record<string, number>, scale = 1): Record<string, number> {
  const entries = Object.entries(table);
  return Object.fromEntries(
    entries.map(([name, value]) => [`${prefix}_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`, scale * value]),
  );
}

/** The 32-bit words that kernels know by name, in WGSL and in AssemblyScript. `Outcode.zLow` is `CLIP_OUT_Z_LOW`. */
export const KERNEL_CONSTANTS: Readonly<Record<string, number>> = /* @__PURE__ */ (() => ({
  CLIP_OUT_LEFT: Outcode.left,
  CLIP_OUT_RIGHT: Outcode.right,
  CLIP_OUT_BOTTOM: Outcode.bottom,
  CLIP_OUT_TOP: Outcode.top,
  CLIP_OUT_SIDES: Outcode.left | Outcode.right | Outcode.bottom | Outcode.top,
  CLIP_OUT_Z_LOW: Outcode.zLow,
  CLIP_OUT_Z_HIGH: Outcode.zHigh,
  CLIP_OUT_BEHIND: Outcode.behind,
  CLIP_OUT_NOT_FINITE: Outcode.notFinite,
  CLIP_OUT_PLANE: Outcode.clipPlane,
  CLIP_OUT_PLANES: Outcode.lens - Outcode.clipPlane,
  CLIP_OUT_LENS: Outcode.lens,
  CLIP_OUT_REGION: Outcode.region,
  ...named('REGION', RegionSlot),
  ...named('EDGE', EdgeSlot),
  EMPTY,
  GRID_HOLE,
  NO_LENS: LensModel.none,
  FISHEYE: LensModel.fisheye,
  PROJECTIVE: LensModel.projective,
  WIDE_FISHEYE: LensModel.wideFisheye,
  EQUIRECTANGULAR: LensModel.equirectangular,
  // The bits of floats that a shader may not name.
  NAN: 0x7fc00000,
  INFINITY: 0x7f800000,
}))();
