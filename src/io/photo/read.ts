import { ClipspaceError, grouped, messageOf } from '../../core/errors.js';
import { ByteReader } from '../bytes/byte-reader.js';
import { nameOf } from '../bytes/file-name.js';
import { supplyOf } from '../bytes/source.js';
import { warningsOf } from '../bytes/warnings.js';
import { decode, quoted } from '../text/characters.js';
import type { FileSource, ReadOptions } from '../types.js';
import type { RgbaImage } from '../write/png.js';
import { readJpeg } from './jpeg.js';
import { PHOTO_LIMITS } from './limits.js';
import { readPng } from './png.js';
import { pictureKind } from './signature.js';

export { PHOTO_LIMITS };

/**
 * Reads a PNG or JPEG picture as 8-bit RGBA. Pixels are as stored, which is what a calibration describes:
 * EXIF orientation and colour profiles are not applied. `onWarning` is told of an orientation, and of an animation.
 */
export async function readPhoto(
  source: FileSource,
  options?: Pick<ReadOptions, 'name' | 'onWarning'>,
): Promise<RgbaImage> {
  const name = nameOf(source, options?.name);
  const warn = warningsOf(options);
  const problems = new Set<string>();
  let image: RgbaImage;
  const reader = new ByteReader(supplyOf(source), name);
  try {
    await reader.fill(16);
    const kind = pictureKind(reader.bytes);
    if (!kind) {
      throw reader.error(
        `the file starts with ${quoted(decode(reader.bytes.subarray(0, 16)))}; expected PNG or JPEG`,
        0,
      );
    }
    const { bytes } = PHOTO_LIMITS;
    if ((reader.size ?? 0) > bytes || (await reader.fill(bytes + 1))) {
      throw reader.error(`a picture may have at most ${grouped(bytes)} bytes`, bytes, 'limit-exceeded');
    }
    image = await (kind === 'PNG' ? readPng : readJpeg)(reader, (problem) => problems.add(problem));
  } catch (cause) {
    if (cause instanceof ClipspaceError) throw cause;
    const problem = messageOf(cause).replace(/\p{C}/gu, '?');
    throw new ClipspaceError('invalid-file', `${reader.name}: the picture cannot be decoded: ${problem}`, { cause });
  } finally {
    reader.close();
  }
  // Out here, what `onWarning` throws is not taken for a fault of the picture.
  for (const problem of problems) warn(`${name}: ${problem}`);
  return image;
}
