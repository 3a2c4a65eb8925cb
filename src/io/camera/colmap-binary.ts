// cameras.bin and images.bin. Each is a 64-bit count and then its records, little-endian and without padding.
import { grouped } from '../../core/errors.js';
import { type ByteReader, endsEarly } from '../bytes/byte-reader.js';
import { decodeLine } from '../text/characters.js';
import type { ColmapCameras, ColmapImage } from './colmap.js';
import { calibrationOf, MODELS, parameterCount, unknownModel } from './colmap-models.js';
import { CAMERA_LIMITS } from './limits.js';
import { addOnce } from './lines.js';
import type { Blame } from './types.js';

const COUNT_BYTES = 8;
/** ID, model, width and height. */
const CAMERA_BYTES = 24;
/** ID, quaternion, translation and camera. */
const IMAGE_BYTES = 64;
const OBSERVATION_BYTES = 24;
const LONGEST_NAME = 4096;

const countAt = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

function doubles(view: DataView, at: number, length: number, blame: Blame): number[] {
  const values = Array.from({ length }, (_, i) => view.getFloat64(at + 8 * i, true));
  if (values.every(Number.isFinite)) return values;
  throw blame('the record has a number that is not finite');
}

/** `read` moves past one record, and tells whether the file held all of it. */
async function forEachRecord(
  reader: ByteReader,
  noun: string,
  read: (blame: Blame) => Promise<boolean>,
): Promise<void> {
  const count = countAt(reader.view(), 0);
  if (count > CAMERA_LIMITS.entries) {
    const problem = `the header promises ${grouped(count)} ${noun}; the limit is ${grouped(CAMERA_LIMITS.entries)}`;
    throw reader.error(problem, 0, 'limit-exceeded');
  }
  reader.advance(COUNT_BYTES);
  for (let found = 0; found < count; found++) {
    const start = reader.position;
    const whole = await read((problem, code) => reader.error(problem, start, code));
    if (!whole) throw reader.endError(endsEarly(count, found, noun));
  }
  if (await reader.fill(1)) throw reader.error(`the file goes on after its ${grouped(count)} ${noun}`, reader.position);
}

export function readBinaryCameras(reader: ByteReader, cameras: ColmapCameras): Promise<void> {
  return forEachRecord(reader, 'cameras', async (blame) => {
    if (!(await reader.fill(CAMERA_BYTES))) return false;
    const modelId = reader.view().getInt32(4, true);
    // The model gives the record's length, so nothing after an unknown one can be found.
    const model = MODELS[modelId];
    if (!model) throw blame(unknownModel(modelId));
    const length = parameterCount(model);
    if (!(await reader.fill(CAMERA_BYTES + 8 * length))) return false;
    const view = reader.view();
    const numbers = [countAt(view, 8), countAt(view, 16), ...doubles(view, CAMERA_BYTES, length, blame)];
    const camera = { blame, calibration: () => calibrationOf(model[0], numbers, blame) };
    addOnce(cameras, String(view.getUint32(0, true)), camera, 'camera', blame);
    reader.advance(CAMERA_BYTES + 8 * length);
    return true;
  });
}

/** An image's observations are nearly all of the file, and are passed without being held. */
export function readBinaryImages(reader: ByteReader, images: Map<string, ColmapImage>): Promise<void> {
  return forEachRecord(reader, 'images', async (blame) => {
    await reader.fill(IMAGE_BYTES + LONGEST_NAME + 1 + COUNT_BYTES);
    const text = reader.bytes.subarray(IMAGE_BYTES, IMAGE_BYTES + LONGEST_NAME + 1);
    const length = text.indexOf(0);
    if (length < 0 && text.length > LONGEST_NAME) {
      throw blame(`the image's name is longer than ${grouped(LONGEST_NAME)} bytes`, 'limit-exceeded');
    }
    const end = IMAGE_BYTES + length + 1 + COUNT_BYTES;
    if (length < 0 || reader.bytes.length < end) return false;
    const view = reader.view();
    const image = { camera: String(view.getUint32(60, true)), pose: doubles(view, 4, 7, blame), blame };
    addOnce(images, decodeLine(text.subarray(0, length)), image, 'the image', blame);
    return reader.skip(end + OBSERVATION_BYTES * countAt(view, end - COUNT_BYTES));
  });
}
