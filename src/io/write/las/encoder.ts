import type { LasMetadata } from '../../geometry/las/metadata.js';
import type { Bytes } from '../bytes.js';
import type { Selection } from '../selection.js';

export interface LasOptions {
  /** LAS's scale, to which x, y and z are rounded. Default: that of `like`, or else the finest that spans them. */
  step?: number;
  /** A file whose scale, offset, coordinate system and other records are taken over. */
  like?: LasMetadata;
  /** Whether chunks bring a `color`. Without one, the geometry's own is written. */
  colored?: boolean;
  /** Told of what the file holds otherwise than it was given. */
  onWarning?(message: string): void;
}

/** Write `header()`, each chunk's `rows` and `trailer()`; then `header()` again over the first, which is as long. */
export interface FileEncoder {
  header(): Bytes;
  rows(chunk: Selection): Bytes;
  trailer(): Bytes;
}

/** Times this, an 8-bit colour fills 16 bits. */
export const WIDEN = 257;
/** In degrees, from point format 6 on. */
export const SCAN_ANGLE_STEP = 0.006;

/** The least point format that has these fields. None has waveforms. */
export function formatFor(has: { extended: boolean; gpsTime: boolean; color: boolean; nir: boolean }): number {
  if (has.extended) return has.nir ? 8 : 6 + Number(has.color);
  return Number(has.gpsTime) + 2 * Number(has.color);
}
