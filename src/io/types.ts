import type { UpAxis } from '../camera/types.js';
import type { View } from '../core/types.js';

/** A whole file: a `Blob` or `File`, its bytes, or a stream of them. */
export type FileSource = Blob | ArrayBufferLike | ArrayBufferView | ReadableStream<Uint8Array>;

/** `'xyz'`, `'csv'`, `'asc'`, `'txt'` and `'pts'` are one reader, as are `'las'` and `'laz'`. `'bin'` is bare float32. */
export type FileFormat =
  | 'las'
  | 'laz'
  | 'ply'
  | 'pcd'
  | 'e57'
  | 'ptx'
  | 'obj'
  | 'stl'
  | 'glb'
  | 'gltf'
  | 'npy'
  | 'colmap'
  | 'kitti'
  | 'nuscenes'
  | 'bin'
  | 'xyz'
  | 'csv'
  | 'asc'
  | 'txt'
  | 'pts';

export interface ReadOptions {
  /** What error messages call the file; its ending helps where the content cannot. Defaults to the name of a `File`. */
  name?: string;
  /** Reads the file as this format, instead of detecting one. */
  format?: FileFormat;
  /** Names for the columns of a text table, `.bin` or `.npy`, replacing any header: `['id', 'y', 'x', 'z']`. `''` leaves one out. */
  columns?: readonly string[];
  /** The decimal mark of a text table, for when its numbers do not show it. */
  decimalMark?: '.' | ',';
  /** The most threads that decode LAZ, the caller's included. Default: the cores, up to 8. */
  threads?: number;
  /** The only attributes to give, such as `['color']`, or `[]` for none. LAS and LAZ do not unpack the others. */
  attributes?: readonly string[];
  /**
   * Opens a file that this one refers to, such as a glTF's buffer, or gives `undefined`. Without it nothing is opened.
   * `uri` is as written, and may lead anywhere. `path` is its decoded form, given only if it stays in the file's folder.
   */
  resolve?(reference: {
    uri: string;
    path: string | undefined;
  }): FileSource | undefined | Promise<FileSource | undefined>;
  /** An aborted read rejects with `signal.reason`. */
  signal?: AbortSignal;
  /** Called with rising counts, last with the whole file's. A stream has no `totalBytes`. */
  onProgress?(bytesRead: number, totalBytes: number | undefined): void;
  /** Told of what is passed over or in doubt, once for each cause. To refuse such a file, throw. */
  onWarning?(message: string): void;
}

export interface ReadChunksOptions extends ReadOptions {
  /** Points that this view cannot see may be left out. Only COPC is read in part. */
  view?: View;
  /** Also leaves out the levels that are finer than points this many pixels apart, and gives coarse levels first. */
  detail?: number;
}

export type AttributeArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** Values for each vertex, in the order of `positions`. All but `color` hold one value a vertex, as the file has it. */
export interface Attributes {
  /** 8-bit r, g, b. */
  color?: Uint8Array;
  intensity?: AttributeArray;
  classification?: AttributeArray;
  [name: string]: AttributeArray | undefined;
}

/** What a file holds. It can be given to an engine as it is. */
export interface FileGeometry {
  /** Packed x, y, z in the file's order; float64 where the file holds more than float32 can. */
  positions: Float32Array | Float64Array;
  /** Three for each triangle. Absent when the file has no faces. */
  indices?: Uint32Array;
  attributes: Attributes;
  /** The axis that the file says points up, or else the one that does in its format. Absent where neither tells. */
  up?: UpAxis;
}

/** Consecutive points of a file. It can be given to an engine as it is, and its arrays belong to the caller. */
export interface GeometryChunk {
  /** The index in the file of the chunk's first point. */
  first: number;
  /** Packed x, y, z. */
  positions: Float32Array | Float64Array;
  attributes: Attributes;
  /** As in `FileGeometry`, and the same in every chunk. */
  up?: UpAxis;
}
