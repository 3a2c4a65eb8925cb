declare global {
  // Merges with the full declaration where a project has one, and stands in for it elsewhere.
  interface GPUDevice {}
}

export type BackendName = 'webgpu' | 'wasm' | 'reference';

/** Vertices. A bare array is packed x, y, z. */
export type Geometry =
  | Float32Array
  | Float64Array
  | {
      positions: Float32Array | Float64Array;
      /** Elements from one vertex to the next. Default 3. */
      stride?: number;
      /** The element that holds the first x. Default 0. */
      offset?: number;
      /** Default: every vertex that fits; the last needs no padding. */
      count?: number;
      /** Read by `clipLines` and `clipTriangles` only. */
      indices?: Uint16Array | Uint32Array;
    };

/** Geometry that an engine has copied, for use in many views. */
export interface Resident {
  /** The number of vertices. */
  readonly count: number;
  /** Frees the copy, once the calls already made with it have settled. */
  destroy(): void;
}

export interface UploadOptions {
  /**
   * `'spatial'` sorts points so that neighbours share blocks, whatever order they came in. Such an upload takes a
   * `budget`, and no `range`. Default `'given'`.
   */
  order?: 'given' | 'spatial';
}

export type Input = Geometry | Resident;

export interface Viewport {
  width: number;
  height: number;
  /** Default 0; may be fractional or negative. */
  x?: number;
  /** Default 0; may be fractional or negative. */
  y?: number;
  /** Default 0. */
  minDepth?: number;
  /** Default 1. */
  maxDepth?: number;
  /** Default `'top-left'`. */
  origin?: 'top-left' | 'bottom-left';
}

/** Distortion in OpenCV's terms. The intrinsics are in the viewport's pixels. */
export interface Lens {
  model: 'brown-conrady' | 'fisheye' | 'unified' | 'equirectangular';
  /**
   * Brown-Conrady: k1, k2, p1, p2, then up to k3, k4, k5, k6, then s1 to s4, then τx and τy. Fisheye: k1 to k4.
   * Unified: ξ, k1, k2, p1, p2. Equirectangular: none.
   */
  coefficients: ArrayLike<number>;
  fx: number;
  fy: number;
  cx: number;
  cy: number;
  /** The camera matrix's entry between `fx` and `cx`. Default 0. */
  skew?: number;
}

export interface View {
  /** World-view-projection: 16 numbers, column-major. */
  matrix: ArrayLike<number>;
  viewport: Viewport;
  /** The clip-space depth range of `matrix`. Default `'zero-to-one'`. */
  depthRange?: 'zero-to-one' | 'minus-one-to-one';
  /** Whether greater depth is nearer. Default false. */
  reversedDepth?: boolean;
  /** Up to six planes in the positions' space, after any instance's matrix; each keeps ax + by + cz + d >= 0. */
  clipPlanes?: ArrayLike<number>[];
  /**
   * World matrices: 16 numbers each, column-major and affine. The result is as if the geometry were repeated, each copy
   * multiplied by its matrix, so a source is instance × elements + element. The array is input, and is not copied.
   */
  instances?: Float32Array | Float64Array;
  /** The points, segments or triangles that this view covers, counted through all instances. Default: all. */
  range?: { first: number; count: number };
  /**
   * A polygon in the viewport's pixels: x0, y0, x1, y1, … A point is visible only if it lies inside by the even-odd
   * rule, after any lens. For points only.
   */
  region?: ArrayLike<number>;
  /** Set by `calibratedView`. For points, and for segments, which become polylines. */
  lens?: Lens;
}

export interface Transformed {
  count: number;
  /** Four floats for each vertex, in the space asked for. Outside clip space the fourth is clip w. */
  positions: Float32Array;
  /** A bit of `Outcode` for each half-space that the vertex lies outside; 0 is visible. */
  outcodes: Uint16Array;
}

export interface Points {
  count: number;
  /** The index of each result in the whole input, in rising order unless that is a spatial upload. */
  sources: Uint32Array;
  /** x, y, depth and clip w for each vertex. */
  screen: Float32Array;
}

/** `count` segments of two vertices, or triangles of three. */
export interface Primitives extends Points {
  /** Two or three floats for each vertex: its blend of the source primitive's vertices. */
  weights: Float32Array;
}

/** The instances that may be seen. */
export interface Culled {
  count: number;
  /** Their numbers, in rising order. */
  sources: Uint32Array;
}

/** The nearest point or triangle in each pixel, row by row from the viewport's origin. */
export interface DepthImage {
  width: number;
  height: number;
  /** 0xffffffff in an empty pixel. */
  sources: Uint32Array;
  /** Infinity in an empty pixel. */
  depth: Float32Array;
  /** Infinity in an empty pixel. */
  w: Float32Array;
}

export type Result = Transformed | Points | Primitives | DepthImage | Culled;

export interface Options<R = Result | readonly Result[]> {
  /** What this operation gave earlier. It is given up, and its memory reused. */
  into?: R;
  /** An aborted call rejects with `signal.reason`. */
  signal?: AbortSignal;
  /** Counts points, segments, triangles or for `cull` instances, over all views. The last report has `done === total`. */
  onProgress?(done: number, total: number): void;
}

export type Space = 'clip' | 'ndc' | 'screen';
export type Cull = 'none' | 'back' | 'front';

export interface TransformOptions {
  /** Default `'screen'`. */
  space?: Space;
}

export interface LineOptions {
  /** Default `'list'`. */
  topology?: 'list' | 'strip';
}

export interface TriangleOptions {
  /** Front faces are counter-clockwise as seen. Default `'none'`. */
  cull?: Cull;
}

export interface RasterOptions {
  /** The side of a square of pixels centred on the point. Default 1. */
  pointSize?: number;
  /** Which depth wins a pixel. Default: the nearer, which is `'least'` unless the view has `reversedDepth`. */
  keep?: 'least' | 'greatest';
  /** Add to the image in `into` instead of clearing it. */
  accumulate?: boolean;
  /** Added to each index, for a chunk of a larger cloud. */
  firstSource?: number;
  /** Draws at most so many points of a spatial upload, spread evenly over the screen. Default: all. */
  budget?: number;
}

export interface PickOptions extends Pick<Options, 'signal'> {
  /** In the viewport's pixels. */
  x: number;
  y: number;
  radius: number;
}
