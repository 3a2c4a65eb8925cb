import type { UpAxis } from '../camera/index.js';
import { ByteReader } from '../io/bytes/byte-reader.js';
import { nameOf } from '../io/bytes/file-name.js';
import { LIMITS } from '../io/bytes/limits.js';
import { supplyOf } from '../io/bytes/source.js';
import { detect } from '../io/geometry/detect.js';
import { decode } from '../io/text/characters.js';
import { asUtf8 } from '../io/text/encoding.js';
import type { FileFormat, FileSource, ReadOptions } from '../io/types.js';

/** What the start of a file tells about the rest. */
export interface Traits {
  mayHaveFaces: boolean;
  /** Whether float32 chunks may be followed by float64 ones. */
  mayWiden: boolean;
  /** The axis that points up in most files of the format. PLY has no such habit. */
  up?: UpAxis;
}

export async function sniff(source: FileSource, options: ReadOptions): Promise<Traits> {
  const file = new ByteReader(supplyOf(source), nameOf(source, options.name));
  try {
    const reader = await asUtf8(file);
    const format = await detect(reader, options.format);
    await reader.fill(LIMITS.headerBytes);
    const head = decode(reader.bytes.subarray(0, LIMITS.headerBytes));
    const is = (...names: FileFormat[]): boolean => names.some((name) => format.names.includes(name));
    return {
      mayHaveFaces: is('ply') ? /element\s+(face|tristrips)\s+(?!0\s)/i.test(head) : is('glb', 'obj', 'stl'),
      mayWiden: /(format|data)\s+ascii|facet\s+normal/i.test(head),
      up: is('ply') ? undefined : is('glb', 'obj') ? 'y' : 'z',
    };
  } finally {
    file.close();
  }
}
