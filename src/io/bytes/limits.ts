export const MiB = 2 ** 20;

/** What a file may ask of a reader. Each is far above real files; docs/files.md states them. */
export const LIMITS = {
  /** An index must fit 32 bits, and 0xffffffff marks an empty pixel. */
  vertices: 2 ** 32 - 1,
  headerBytes: MiB,
  /** Titles and comments above the rows of a table, each of which must be tried as a header. */
  titleLines: 4096,
  /** Generous, because a mesh's triangle strips may all be on one line. */
  lineBytes: 64 * MiB,
  /** A table's row that goes on over several lines, in quotes. Twice what a spreadsheet's cell holds. */
  quotedCharacters: 65_536,
  /** Properties of a PLY element, values of a PCD point, columns of a table, or extra bytes of a LAZ point. */
  fields: 4096,
  /** The most that must be held at once: one binary record with its lists, or one LAZ chunk. */
  recordBytes: 512 * MiB,
  /** Ear clipping is quadratic or worse in this. */
  polygonCorners: 10_000,
  /** Decompressed size over compressed size. */
  expansion: 32_768,
  /** Gzip may inflate to `gzipBytes` and this many times its size. Points shrink tenfold at best; deflate allows 1,032. */
  gzipExpansion: 100,
  gzipBytes: 64 * MiB,
  decoderBytes: 1024 * MiB,
  /** The XML of an E57: its length, its elements and attributes, and how deep they nest. */
  scanXmlBytes: 64 * MiB,
  scanXmlNodes: 2 ** 21,
  scanXmlDepth: 64,
  /** An E57 from a source that cannot seek, since the XML that explains it comes last. */
  heldScanBytes: 2048 * MiB,
  /** Values of an E57 that wait for the other fields of their points. */
  scanLeadBytes: 256 * MiB,
  /** The points of a compressed PCD, or of a stream of a `.npy` stored by columns, which can only be had whole. */
  decompressedBytes: 2048 * MiB,
  /** The JSON of a glTF. */
  jsonBytes: 256 * MiB,
  jsonNesting: 1024,
  /** Its objects and arrays, and all its values: parsed, they take far more room than their text. */
  jsonContainers: 2 ** 23,
  jsonValues: 2 ** 25,
  /** A few bytes of a glTF can stand for any number of copies, or for an array of zeros of any length. */
  sceneBytes: 2048 * MiB,
} as const;

/** How much of a file is handled in one step. */
export const BLOCK_BYTES = MiB;

/** How many records of this size make one step. */
export function recordsPerBlock(recordBytes: number): number {
  return Math.ceil(BLOCK_BYTES / recordBytes);
}

/** How much of a file's start is looked at to know its encoding and format. */
export const SIGNATURE_BYTES = 2 ** 16;
