/** A whole file: a `Blob` or `File`, its bytes, or a stream of them. */
export type FileSource = Blob | ArrayBufferLike | ArrayBufferView | ReadableStream<Uint8Array>;

export interface ReadOptions {
  /** What error messages call the file. Defaults to the name of a `File`. */
  name?: string;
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
}
