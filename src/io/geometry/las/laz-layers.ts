// A chunk of formats 6 to 8 is a plain point, a count, the sizes of its layers, and the layers.
import { join } from '../../bytes/arrays.js';
import type { LasHeader } from './header.js';
import { FIRST_EXTENDED_FORMAT, LAYOUTS } from './layouts.js';

/**
 * The attribute in each layer, up to those of extra bytes. Unnamed layers are always decoded: x and y, z, the flags,
 * and three that laz-perf reads whenever the first says that they changed (scan angle, source and time).
 */
const LAYERS = ['', '', 'classification', '', 'intensity', '', 'user_data', '', '', 'color', 'nir'];
/** Of formats 6, 7 and 8; each extra byte adds one. */
const LAYER_COUNTS = [9, 10, 11];

/** The bytes of a chunk before its coded points. */
export function preambleBytes({ format, recordLength }: LasHeader): number {
  if (format < FIRST_EXTENDED_FORMAT) return recordLength + 4;
  return recordLength + 4 * (1 + LAYER_COUNTS[format - FIRST_EXTENDED_FORMAT] + recordLength - LAYOUTS[format].length);
}

/** The points and bytes of a chunk, from its preamble. */
export function measureChunk(view: DataView, header: LasHeader): { count: number; size: number } {
  const preamble = preambleBytes(header);
  let size = preamble;
  for (let at = header.recordLength + 4; at < preamble; at += 4) size += view.getUint32(at, true);
  return { count: view.getUint32(header.recordLength, true), size };
}

/** The chunk with other attributes' layers emptied, which is how a writer says that they never change. */
export function keepLayers(chunk: Uint8Array, header: LasHeader, attributes: readonly string[]): Uint8Array {
  const preamble = new Uint8Array(chunk.subarray(0, preambleBytes(header)));
  const view = new DataView(preamble.buffer);
  const standard = LAYER_COUNTS[header.format - FIRST_EXTENDED_FORMAT];
  // An extra field may have been renamed, so any name that is not a layer's may be one.
  const extras = attributes.some((name) => !LAYERS.includes(name));
  const pieces: Uint8Array[] = [preamble];
  let start = preamble.length;
  for (let layer = 0, at = header.recordLength + 4; at < preamble.length; layer++, at += 4) {
    const end = start + view.getUint32(at, true);
    const wanted = layer < standard ? !LAYERS[layer] || attributes.includes(LAYERS[layer]) : extras;
    if (wanted) pieces.push(chunk.subarray(start, end));
    else view.setUint32(at, 0, true);
    start = end;
  }
  return join(pieces);
}
