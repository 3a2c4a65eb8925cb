// points3D.bin is a count, then for each point a fixed part and a track. All is little-endian, and counts have 64 bits.
import { UINT64 } from '../../bytes/scalars.js';

export const COUNT_BYTES = 8;
/** Offsets in a point's fixed part. */
export const AT = { id: 0, position: 8, color: 32, error: 35, trackLength: 43 } as const;
export const POINT_BYTES = 51;
/** An image's number, and that of a feature in it. */
export const OBSERVATION_BYTES = 8;
/** Far more images than a model has. */
export const LONGEST_TRACK = 2 ** 24;

/** Below the bits of any float32 coordinate but 0, so that no sweep passes for a count. */
const LIKELY_COUNT = 2 ** 29;
const SAMPLE_POINTS = 16;

/** There is no signature, so the first points must follow one another, each with a number of its own. */
export function looksBinary(start: Uint8Array): boolean {
  if (start.length < COUNT_BYTES + POINT_BYTES) return false;
  const view = new DataView(start.buffer, start.byteOffset, start.length);
  const count = UINT64.get(view, 0, true);
  if (count > LIKELY_COUNT) return false;
  const ids = new Set<number>();
  let at = COUNT_BYTES;
  while (ids.size < Math.min(count, SAMPLE_POINTS) && at + POINT_BYTES <= start.length) {
    const [id, track] = [AT.id, AT.trackLength].map((offset) => UINT64.get(view, at + offset, true));
    if (id >= 2 ** 32 || ids.has(id) || track > LONGEST_TRACK) return false;
    ids.add(id);
    at += POINT_BYTES + OBSERVATION_BYTES * track;
  }
  return ids.size === count ? at === start.length : ids.size > 2;
}
