import type { UpAxis } from '../../camera/types.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import type { AttributeArray, FileFormat, ReadOptions } from '../types.js';

/**
 * The next vertices of a file. Every chunk of a file has the same attributes, of the same types, except that a text
 * format may move from float32 to float64 on meeting a number that needs it.
 */
export interface VertexChunk {
  kind: 'vertices';
  /** The index in the file of its first vertex, where it may not follow the chunk before. */
  first?: number;
  positions: Float32Array | Float64Array;
  /** r, g, b in the file's own scale, which only the values can tell: see color.ts. */
  color?: AttributeArray;
  attributes: Map<string, AttributeArray>;
  /** Set where the file itself says. */
  up?: UpAxis;
}

/** The next faces of a file. They may come before the vertices they use, so polygons are not yet triangulated. */
export interface FaceChunk {
  kind: 'faces';
  /** Indices into the whole file's vertices, already checked against their number. */
  corners: Uint32Array;
  /** How many corners each face has, at least 3. Absent when all are triangles. */
  sizes?: Uint32Array;
}

export type Chunk = VertexChunk | FaceChunk;

/** What the start of a file tells about the rest. */
export interface Traits {
  /** The `format` option, or else the first name of the reader that takes the file. */
  format: FileFormat;
  mayHaveFaces: boolean;
  /** Whether float32 chunks may be followed by float64 ones. */
  mayWiden: boolean;
  up?: UpAxis;
}

/** The options that only some formats have a use for. */
export const LAYOUT_OPTIONS = ['columns', 'decimalMark'] as const;

export interface Format {
  /** As messages list it. */
  label: string;
  /** What the `format` option calls it. */
  names: readonly FileFormat[];
  /** The axis that points up by the format's rule or its writers' habit. */
  up?: UpAxis;
  takes?: readonly (typeof LAYOUT_OPTIONS)[number][];
  /** Where this file differs from a cloud of points of one type. May consume the reader. */
  traits?(reader: ByteReader): Promise<Partial<Traits>>;
  /** Whether a file that starts with these bytes is of this format. The reader tells its name and size. */
  matches(start: Uint8Array, reader: ByteReader): boolean;
  /**
   * Yields at least one vertex chunk. Unless the caller says that every chunk will be `kept`, a chunk owns its arrays,
   * and memory does not grow with the file.
   */
  read(reader: ByteReader, options?: ReadOptions, kept?: boolean): AsyncGenerator<Chunk, void>;
}
