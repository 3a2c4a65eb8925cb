import type { LineOptions, RasterOptions, Space, TriangleOptions, View } from '../../core/types.js';

declare global {
  // These merge with the full declarations where a project has them, and stand in for them elsewhere.
  interface GPUBuffer {}
  interface GPUCommandEncoder {}
}

interface VertexOutputs {
  /** Four floats for each vertex, in the space asked for. Outside clip space the fourth is clip w. */
  readonly positions: GPUBuffer;
  /**
   * For `drawIndirect(indirect, 0)`, which draws the vertices that were written. The u32 at byte 16, after those
   * arguments, is the capacity that the whole result needs.
   */
  readonly indirect: GPUBuffer;
}

/** The buffers that each operation fills for a view. */
export interface RecorderOutputs {
  transform: VertexOutputs & {
    /** 16 bits of `Outcode` for each vertex: two to a word, the earlier in the low half. */
    readonly outcodes: GPUBuffer;
  };
  project: VertexOutputs & {
    /** A u32 for each point, segment or triangle: its index in the whole input, in rising order. */
    readonly sources: GPUBuffer;
  };
  clipLines: RecorderOutputs['project'] & {
    /** Two or three floats for each vertex, with no padding: its blend of the source primitive's vertices. */
    readonly weights: GPUBuffer;
  };
  clipTriangles: RecorderOutputs['clipLines'];
  /** The planes of a `DepthImage`. A row has the viewport's width, rounded up, and no padding. */
  rasterize: {
    /** A u32 for each pixel: the point or triangle that won it, or 0xffffffff. */
    readonly sources: GPUBuffer;
    /** A float for each pixel; infinity where it is empty. */
    readonly depth: GPUBuffer;
    readonly w: GPUBuffer;
  };
  rasterizeTriangles: RecorderOutputs['rasterize'];
  cull: {
    /** A u32 for each instance that may be seen: its number, in rising order. */
    readonly sources: GPUBuffer;
    /** The 16 floats of each of those instances, packed. */
    readonly matrices: GPUBuffer;
    /**
     * For `drawIndexedIndirect(indirect, 0)`, which draws the instances that were written; the u32 at byte 4 counts
     * them. The one at byte 20, after those arguments, is the capacity that the whole result needs.
     */
    readonly indirect: GPUBuffer;
  };
}

export type Recorded = keyof RecorderOutputs;

/** The operations whose recorders give `positions` to draw. `'cull'` and those that give images have recorders too. */
export type RecorderOperation = 'transform' | 'project' | 'clipLines' | 'clipTriangles';

type RecorderInputs = Record<Exclude<Recorded, 'cull'>, GpuGeometry> & { cull: GpuBounds };

/** Everything that decides a recorder's pipelines and output buffers. */
export interface RecorderOptions<O extends Recorded = RecorderOperation>
  extends LineOptions,
    TriangleOptions,
    Pick<RasterOptions, 'pointSize' | 'keep'> {
  operation: O;
  /**
   * The vertices, points, segments, triangles or instances that a view's outputs hold. What does not fit is counted, and
   * left out. For `rasterize`, the most pixels of a viewport.
   */
  capacity: number;
  /** The views of each recording, each with outputs of its own. Default 1. */
  views?: number;
  /** How `geometry.buffer` holds a position. The w of `'float32x4'` is multiplied too. Default `'float32x3'`. */
  positionFormat?: 'float32x3' | 'float32x4' | 'uint16x3' | 'sint16x3' | 'unorm16x3' | 'snorm16x3';
  /** Makes the recorder read `geometry.instances`, as `cull` always does. Default false. */
  instances?: boolean;
  /**
   * Default `'clip'`, which a vertex shader can return as it is. Clip space and NDC have WebGPU's depth range,
   * from 0, whatever the view's `depthRange`.
   */
  space?: Space;
  /** Makes `clipLines` or `clipTriangles` read `geometry.indices`. */
  indexFormat?: 'uint16' | 'uint32';
  /** Whether a view may have `clipPlanes`. Default false. */
  clipPlanes?: boolean;
  /** Whether a view may have a `lens`, for points; for segments, that every view has one. Default false. */
  lens?: boolean;
  /** Whether a view of points may have a `region`. Default false. */
  region?: boolean;
  /** Names the recorder's buffers and pass in WebGPU's messages. Default: the operation. */
  label?: string;
}

/** Vertices in the app's own buffers, which need `STORAGE` usage. As in WebGPU, strides and offsets are in bytes. */
export interface GpuGeometry {
  /** Holds each vertex, in the recorder's `positionFormat`. */
  buffer: GPUBuffer;
  /** The number of vertices. The last needs no padding. */
  count: number;
  countFrom?: GpuCount;
  /** Bytes from one vertex to the next: a multiple of 4. Default: the least that holds one. */
  stride?: number;
  /** The byte where the first x starts: a multiple of 4. Default 0. */
  offset?: number;
  /** Read by `clipLines` and `clipTriangles` only. A primitive with an index out of range is dropped. */
  indices?: {
    buffer: GPUBuffer;
    /** The number of indices. */
    count: number;
    /** The byte where the first index starts: a multiple of its size. Default 0. */
    offset?: number;
    countFrom?: GpuCount;
  };
  /** Repeats the geometry under each matrix, as `View.instances` does for the engine. */
  instances?: GpuInstances;
}

/** A u32 that stands in for `count` when the commands run, and is held to it. The buffer needs `COPY_SRC` usage. */
interface GpuCount {
  buffer: GPUBuffer;
  /** In bytes: a multiple of 4. Default 0. */
  offset?: number;
}

/** World matrices in the app's own buffer. One that is not finite, or not affine, is never visible. */
export interface GpuInstances {
  /** Holds 16 float32 for each instance, column-major. Needs `STORAGE` usage. */
  buffer: GPUBuffer;
  count: number;
  countFrom?: GpuCount;
  /** Bytes from one matrix to the next: a multiple of 16. Default 64. */
  stride?: number;
  /** The byte where the first matrix starts: a multiple of 16. Default 0. */
  offset?: number;
}

/** What `cull` needs to know of an instanced geometry. */
export interface GpuBounds {
  /** Around one copy, in its own space: least x, y, z, then greatest. */
  box: ArrayLike<number>;
  instances: GpuInstances;
  /** These three go into the draw arguments as they are. The last two default to 0. */
  indexCount: number;
  firstIndex?: number;
  baseVertex?: number;
}

/**
 * One result that stays on the device. Its buffers are the same for its whole life, and each output can be
 * vertex data, storage, or either end of a copy.
 */
export type Recorder<O extends Recorded = RecorderOperation> = RecorderOutputs[O] & {
  readonly capacity: number;
  /** The outputs of each view. The recorder's own are those of the first. */
  readonly views: readonly RecorderOutputs[O][];
  /**
   * Adds the operation to `encoder`, which must have no pass open. It never compiles, submits or maps, and the view
   * is read at once. Bad input throws a `ClipspaceError` before anything is recorded, and so does a second call with
   * the same encoder. Submit the encoder before this recorder has been recorded 64 more times.
   */
  record(encoder: GPUCommandEncoder, geometry: RecorderInputs[O], view: View | readonly View[]): void;
  /** Frees the recorder's buffers; submit what uses them first. Twice is harmless. */
  destroy(): void;
};
