import { grouped } from '../../core/errors.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { loaded } from '../bytes/loaded.js';
import type { RgbaImage } from '../write/png.js';
import { orientationOf } from './exif.js';
import { checkSize, PHOTO_LIMITS } from './limits.js';
import { resample, type Size } from './resample.js';
import type { Stored } from './stored.js';

/** A JPEG spends at least a bit on each block of 8 × 8 pixels. */
const JPEG_PIXELS_PER_BYTE = 512;

/** The decoders allocate for whatever size the frame header claims, so that is looked at first. */
export function openJpeg(reader: ByteReader): Stored {
  const { bytes } = reader;
  const view = reader.view();
  let orientation: number | undefined;
  for (let at = 2; at + 9 <= bytes.length; ) {
    const marker = bytes[at + 1];
    // Fill and stray bytes may lie between segments.
    if (bytes[at] !== 0xff || marker === 0xff || marker === 0) {
      at++;
      continue;
    }
    const end = at + 2 + view.getUint16(at + 2);
    if (marker === 0xe1 && String.fromCharCode(...bytes.subarray(at + 4, at + 9)) === 'Exif\0') {
      orientation ??= orientationOf(bytes.subarray(at + 10, end));
    }
    if (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker)) {
      if (marker > 0xc2) throw reader.error('lossless, hierarchical and arithmetic JPEG are not read', at);
      const [width, height] = [view.getUint16(at + 7), view.getUint16(at + 5)];
      checkSize(reader, width, height, at);
      if (width * height > JPEG_PIXELS_PER_BYTE * bytes.length) {
        throw reader.endError(`the header promises ${grouped(width)} × ${grouped(height)} pixels, but the file ends`);
      }
      return { width, height, orientation: orientation ?? 1, decode: (size) => decode(bytes, { width, height }, size) };
    }
    at = end;
  }
  throw reader.endError('the picture is cut short before its frame header');
}

async function decode(bytes: Uint8Array, own: Size, size: Size): Promise<RgbaImage> {
  const { decodeTurbo } = await loaded('@cwasm/jpeg-turbo', import('./jpeg-turbo.js'));
  const [width, height] = [Math.ceil(own.width / 8), Math.ceil(own.height / 8)];
  const image = await decodeTurbo(bytes, { width: Math.max(size.width, width), height: Math.max(size.height, height) });
  return resample(image ?? (await decodeLeniently(bytes, own)), size);
}

/** Slower, but it reads CMYK and passes over stray bytes, and it says what is wrong with a damaged file. */
async function decodeLeniently(bytes: Uint8Array, { width, height }: Size): Promise<RgbaImage> {
  const { unusual } = PHOTO_LIMITS;
  if (width * height > unusual) throw new Error(`it is damaged, or is CMYK of over ${grouped(unusual)} pixels`);
  const { default: codec } = await loaded('jpeg-js', import('jpeg-js'));
  const maxResolutionInMP = (width * height + 1) / 1e6;
  const image = codec.decode(bytes, { useTArray: true, maxResolutionInMP, maxMemoryUsageInMB: 2048 });
  if (image.width !== width || image.height !== height) throw new Error('its frame headers disagree');
  return { width, height, data: image.data };
}
