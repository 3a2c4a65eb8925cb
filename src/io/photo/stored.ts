import type { RgbaImage } from '../write/png.js';
import type { Size } from './resample.js';

/** A picture whose header has been read and checked. */
export interface Stored extends Size {
  /** EXIF's, from 1 to 8. */
  orientation: number;
  animated?: boolean;
  /** `size` is the picture's own, halved any number of times. */
  decode(size: Size): Promise<RgbaImage>;
}
