import type { ScaledRecords } from '../core/records.js';
import type {
  BackendName,
  Culled,
  DepthImage,
  Geometry,
  Input,
  LineOptions,
  Options,
  PickOptions,
  Points,
  Primitives,
  RasterOptions,
  Resident,
  Transformed,
  TransformOptions,
  TriangleOptions,
  UploadOptions,
  View,
} from '../core/types.js';

export interface EngineOptions {
  /** Default `'auto'`: the caller's device or a hardware adapter, else `'wasm'`, else `'reference'`. */
  backend?: 'auto' | BackendName;
  /** The caller's own device. It is used, and never destroyed. */
  device?: GPUDevice;
  /** Of the `'wasm'` back end, the caller's included. Default: the cores, up to 8. They change no byte of a result. */
  threads?: number;
}

/**
 * One view gives one result, and an array of views an array of results. Views are read at once; the input's
 * arrays must not change until the promise settles. Bad input rejects, and never throws.
 */
export interface Operation<R, Extra = unknown> {
  (input: Input, views: readonly View[], options?: Options<readonly R[]> & Extra): Promise<R[]>;
  /** @internal */
  (input: Input | ScaledRecords, view: View, options?: Options<R> & Extra): Promise<R>;
  (input: Input, view: View, options?: Options<R> & Extra): Promise<R>;
}

/** Calls may overlap: they run in the order in which they were made. */
export interface Engine {
  readonly backend: BackendName;
  /** What the engine runs on, and why. */
  readonly description: string;
  /** Copies geometry to where the back end works, with bounds that let a view skip what it cannot see. */
  upload(geometry: Geometry, options?: UploadOptions): Promise<Resident>;
  /** A row and an outcode for every vertex, visible or not. */
  transform: Operation<Transformed, TransformOptions>;
  /** The visible points, in the input's order. */
  project: Operation<Points>;
  /** The visible part of each segment. */
  clipLines: Operation<Primitives, LineOptions>;
  /** The visible part of each triangle, as one or more triangles. */
  clipTriangles: Operation<Primitives, TriangleOptions>;
  /** The nearest point in each pixel. */
  rasterize: Operation<DepthImage, RasterOptions>;
  /** The nearest triangle at each pixel's centre. A centre on a shared edge belongs to exactly one. */
  rasterizeTriangles: Operation<DepthImage, Omit<RasterOptions, 'pointSize' | 'budget'> & TriangleOptions>;
  /**
   * The view's instances whose copy of the geometry's box may be seen. None is left out that has a visible point, and
   * none is kept whose box is wholly outside one plane.
   */
  cull: Operation<Culled>;
  /** Of the visible points within `radius` pixels, the nearest to the viewer, or none. A tie goes to the lowest source. */
  pick(input: Input, views: readonly View[], options: PickOptions): Promise<Points[]>;
  pick(input: Input, view: View, options: PickOptions): Promise<Points>;
  /** Frees everything, and rejects the calls in flight with `'destroyed'`. Twice is harmless. */
  destroy(): void;
}
