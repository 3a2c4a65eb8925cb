import type { LineOptions, Space, TriangleOptions, View } from '../../core/types.js';

declare global {
  // These merge with the full declarations where a project has them, and stand in for them elsewhere.
  interface GPUBuffer {}
  interface GPUCommandEncoder {}
}

/** The buffers that each operation fills, besides `positions` and `indirect`. */
export interface RecorderOutputs {
  transform: {
    /** 16 bits of `Outcode` for each vertex: two to a word, the earlier in the low half. */
    readonly outcodes: GPUBuffer;
  };
  project: {
    /** A u32 for each point, segment or triangle: its index in the whole input, in rising order. */
    readonly sources: GPUBuffer;
  };
  clipLines: RecorderOutputs['project'] & {
    /** Two or three floats for each vertex, with no padding: its blend of the source primitive's vertices. */
    readonly weights: GPUBuffer;
  };
  clipTriangles: RecorderOutputs['clipLines'];
}

export type RecorderOperation = keyof RecorderOutputs;

/** Everything that decides a recorder's pipelines and output buffers. */
export interface RecorderOptions<O extends RecorderOperation = RecorderOperation> extends LineOptions, TriangleOptions {
  operation: O;
  /** The vertices, points, segments or triangles that the outputs hold. What does not fit is counted, and left out. */
  capacity: number;
  /**
   * Default `'clip'`, which a vertex shader can return as it is. Clip space and NDC have WebGPU's depth range,
   * from 0, whatever the view's `depthRange`.
   */
  space?: Space;
  /** Makes `clipLines` or `clipTriangles` read `geometry.indices`. */
  indexFormat?: 'uint16' | 'uint32';
  /** Whether a view may have `clipPlanes`. Default false. */
  clipPlanes?: boolean;
  /** Whether a view may have a `lens`; for `transform` and `project`. Default false. */
  lens?: boolean;
  /** Names the recorder's buffers and pass in WebGPU's messages. Default: the operation. */
  label?: string;
}

/** Vertices in the app's own buffers, which need `STORAGE` usage. As in WebGPU, strides and offsets are in bytes. */
export interface GpuGeometry {
  /** Holds float32 x, y, z for each vertex. */
  buffer: GPUBuffer;
  /** The number of vertices. The last needs no padding. */
  count: number;
  /** Bytes from one vertex to the next: a multiple of 4. Default 12. */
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
  };
}

/**
 * One result that stays on the device. Its buffers are the same for its whole life, and each output can be
 * vertex data, storage, or either end of a copy.
 */
export type Recorder<O extends RecorderOperation = RecorderOperation> = RecorderOutputs[O] & {
  readonly capacity: number;
  /** Four floats for each vertex, in the space asked for. Outside clip space the fourth is clip w. */
  readonly positions: GPUBuffer;
  /**
   * For `drawIndirect(indirect, 0)`, which draws the vertices that were written. The u32 at byte 16, after those
   * arguments, is the capacity that the whole result needs.
   */
  readonly indirect: GPUBuffer;
  /**
   * Adds the operation to `encoder`, which must have no pass open. It never compiles, submits or maps, and the view
   * is read at once. Bad input throws a `ClipspaceError` before anything is recorded, and so does a second call with
   * the same encoder. Submit the encoder before this recorder has been recorded 64 more times.
   */
  record(encoder: GPUCommandEncoder, geometry: GpuGeometry, view: View): void;
  /** Frees the recorder's buffers; submit what uses them first. Twice is harmless. */
  destroy(): void;
};
