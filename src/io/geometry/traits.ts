import { ByteReader } from '../bytes/byte-reader.js';
import { nameOf } from '../bytes/file-name.js';
import { supplyOf } from '../bytes/source.js';
import type { FileSource, ReadOptions } from '../types.js';
import type { Traits } from './chunk.js';
import { Content } from './content.js';
import { detect } from './detect.js';
import { checkOptions } from './options.js';

export type { Traits };

/** Looks at a file's head only. It gives no warnings, which are left to the read itself. A stream is cancelled. */
export async function readTraits(source: FileSource, given?: ReadOptions): Promise<Traits> {
  const options = checkOptions(given ?? {});
  const name = nameOf(source, options.name);
  const content = new Content(new ByteReader(supplyOf(source), name));
  try {
    const reader = await content.open();
    const { names, up, traits } = await detect(reader, options);
    return {
      format: options.format ?? names[0],
      mayHaveFaces: false,
      mayWiden: false,
      up,
      ...(await traits?.(reader)),
    };
  } finally {
    content.close();
  }
}
