import { grouped } from '../../core/errors.js';
import type { ByteReader } from '../bytes/byte-reader.js';

/** `unusual` is the pixels of a JPEG that only the lenient decoder reads, which needs far more memory. */
export const PHOTO_LIMITS = { pixels: 2 ** 28, unusual: 2 ** 26, bytes: 2 ** 29 } as const;

export function checkSize(reader: ByteReader, width: number, height: number, offset: number): void {
  if (width * height === 0) throw reader.error('the picture has no pixels', offset);
  if (width * height <= PHOTO_LIMITS.pixels) return;
  const size = `${grouped(width)} × ${grouped(height)} pixels`;
  throw reader.error(`the picture has ${size}; the limit is ${grouped(PHOTO_LIMITS.pixels)}`, offset, 'limit-exceeded');
}
