import { describe, whole } from '../../core/check.js';
import { bad, ClipspaceError, grouped, messageOf } from '../../core/errors.js';
import { ByteReader } from '../bytes/byte-reader.js';
import { nameOf } from '../bytes/file-name.js';
import { supplyOf } from '../bytes/source.js';
import { warningsOf } from '../bytes/warnings.js';
import { decode, quoted } from '../text/characters.js';
import type { FileSource, ReadOptions } from '../types.js';
import type { RgbaImage } from '../write/png.js';
import { swapsSides, turned } from './exif.js';
import { openJpeg } from './jpeg.js';
import { PHOTO_LIMITS } from './limits.js';
import { openPng } from './png.js';
import { halvedToFit, type Size } from './resample.js';
import { pictureKind } from './signature.js';
import type { Stored } from './stored.js';

export { PHOTO_LIMITS };

export interface ReadPhotoOptions extends Pick<ReadOptions, 'name' | 'onWarning'> {
  /**
   * Reads the photo's camera for a size, as `(size) => readCamera(file, size)` does. The EXIF orientation is applied
   * if that refuses the stored size, with the field `'width'`, and takes the turned one.
   */
  camera?: (size: { width: number; height: number }) => Promise<unknown>;
  /** A photo of more pixels has its sides halved, and rounded up, until it has no more. */
  maxPixels?: number;
}

export interface Photo extends RgbaImage {
  /** Of a photo that was made smaller: the size that it stands for, and that its camera has. */
  fullSize?: { width: number; height: number };
}

/**
 * Reads a PNG or JPEG picture as 8-bit RGBA. Pixels are as stored, which is what a calibration mostly describes, unless
 * `camera` shows otherwise. Colour profiles are not applied. `onWarning` is told of an orientation that is left in
 * doubt, and of an animation.
 */
export async function readPhoto(source: FileSource, options?: ReadPhotoOptions): Promise<Photo> {
  const name = nameOf(source, options?.name);
  const warn = warningsOf(options);
  const { camera, maxPixels = PHOTO_LIMITS.pixels } = options ?? {};
  whole(maxPixels, 'maxPixels', 1);
  if (camera !== undefined && typeof camera !== 'function') {
    throw bad('camera', `is ${describe(camera)}; expected a function that reads the camera for a size`);
  }
  const reader = new ByteReader(supplyOf(source), name);
  // What the caller's functions throw is not taken for a fault of the picture.
  const blame = (cause: unknown): never => {
    if (cause instanceof ClipspaceError) throw cause;
    const problem = messageOf(cause).replace(/\p{C}/gu, '?');
    throw new ClipspaceError('invalid-file', `${reader.name}: the picture cannot be decoded: ${problem}`, { cause });
  };
  try {
    const stored = await open(reader).catch(blame);
    const { width, height, orientation } = stored;
    const way = await wayThatFits(stored, camera);
    const image = await stored.decode(halvedToFit(stored, maxPixels)).catch(blame);
    if (stored.animated) warn(`${name}: the picture is animated; only its still image is read`);
    if (way === 'unknown') {
      const used = 'the pixels are used as stored, not as a viewer shows them';
      warn(`${name}: EXIF orientation ${orientation} is not applied, since no camera's shape calls for it; ${used}`);
    }
    const photo = way === 'turned' ? turned(image, orientation) : image;
    if (width * height <= maxPixels) return photo;
    return { ...photo, fullSize: way === 'turned' ? { width: height, height: width } : { width, height } };
  } finally {
    reader.close();
  }
}

async function open(reader: ByteReader): Promise<Stored> {
  await reader.fill(16);
  const kind = pictureKind(reader.bytes);
  if (!kind) {
    throw reader.error(`the file starts with ${quoted(decode(reader.bytes.subarray(0, 16)))}; expected PNG or JPEG`, 0);
  }
  const { bytes } = PHOTO_LIMITS;
  if ((reader.size ?? 0) > bytes || (await reader.fill(bytes + 1))) {
    throw reader.error(`a picture may have at most ${grouped(bytes)} bytes`, bytes, 'limit-exceeded');
  }
  return kind === 'PNG' ? openPng(reader) : openJpeg(reader);
}

async function wayThatFits(
  { width, height, orientation }: Stored,
  camera: ReadPhotoOptions['camera'],
): Promise<'stored' | 'turned' | 'unknown'> {
  if (orientation === 1) return 'stored';
  if (!camera || !swapsSides(orientation)) return 'unknown';
  const fits = async (size: Size): Promise<boolean> => {
    try {
      await camera(size);
      return true;
    } catch (error) {
      if (error instanceof ClipspaceError && error.field === 'width') return false;
      throw error;
    }
  };
  const [asStored, asShown] = [await fits({ width, height }), await fits({ width: height, height: width })];
  return asStored === asShown ? 'unknown' : asStored ? 'stored' : 'turned';
}
