import { grouped } from '../../core/errors.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { loaded } from '../bytes/loaded.js';
import type { RgbaImage } from '../write/png.js';
import { warnOfOrientation } from './exif.js';
import { checkSize, PHOTO_LIMITS } from './limits.js';

/** A JPEG spends at least a bit on each block of 8 × 8 pixels. */
const JPEG_PIXELS_PER_BYTE = 512;

export async function readJpeg(reader: ByteReader, warn: (problem: string) => void): Promise<RgbaImage> {
  const { bytes } = reader;
  const view = reader.view();
  // The decoder allocates for whatever size the frame header claims, so that is looked at first.
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff; ) {
    const marker = bytes[at + 1];
    if (marker === 0xe1 && String.fromCharCode(...bytes.subarray(at + 4, at + 9)) === 'Exif\0') {
      warnOfOrientation(bytes.subarray(at + 10, at + 2 + view.getUint16(at + 2)), warn);
    }
    if (marker >= 0xc0 && marker <= 0xc2) {
      const [width, height] = [view.getUint16(at + 7), view.getUint16(at + 5)];
      checkSize(reader, width, height, at);
      if (width * height <= JPEG_PIXELS_PER_BYTE * bytes.length) break;
      throw reader.endError(`the header promises ${grouped(width)} × ${grouped(height)} pixels, but the file ends`);
    }
    at += marker === 0xff ? 1 : 2 + view.getUint16(at + 2);
  }
  const { default: codec } = await loaded('jpeg-js', import('jpeg-js'));
  const maxResolutionInMP = Math.min(PHOTO_LIMITS.pixels, JPEG_PIXELS_PER_BYTE * bytes.length) / 1e6;
  const { width, height, data } = codec.decode(bytes, { useTArray: true, maxResolutionInMP, maxMemoryUsageInMB: 2048 });
  checkSize(reader, width, height, 0);
  return { width, height, data };
}
