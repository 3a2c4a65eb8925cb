import { readChunks, readGeometry } from '../io/geometry/read.js';
import type { FileGeometry, GeometryChunk, ReadOptions } from '../io/types.js';
import type { ReadFlags } from './flags.js';
import type { InputFile } from './inputs.js';
import { sniff, type Traits } from './sniff.js';
import type { Terminal } from './terminal.js';

/** A file of points or triangles, which can be read any number of times. `label` is what the progress bar says. */
export interface Cloud extends Traits {
  name: string;
  /** The first chunk, which shows the attributes and the precision. It has no points only if the file has none. */
  head: FileGeometry;
  chunks(label: string): AsyncIterable<GeometryChunk>;
  whole(label: string): Promise<FileGeometry>;
}

export async function openCloud({ name, blob }: InputFile, flags: ReadFlags, terminal: Terminal): Promise<Cloud> {
  const { format, columns, decimalMark } = flags;
  const options: ReadOptions = { name, format, columns, decimalMark, signal: terminal.signal };
  const watched = (label: string): ReadOptions => ({
    ...options,
    onProgress: (done) => terminal.progress(label, done / blob.size),
  });
  const start = readChunks(blob, options);
  const { value: first } = await start.next();
  await start.return();
  return {
    ...(await sniff(blob, options)),
    name,
    head: first ?? (await readGeometry(blob, options)),
    chunks: (label) => readChunks(blob, watched(label)),
    whole: (label) => readGeometry(blob, watched(label)),
  };
}
