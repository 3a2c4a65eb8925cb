import { fromRotation } from '../../camera/mat4.js';
import { grouped } from '../../core/errors.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { quoted } from '../text/characters.js';
import { calibrationOf } from './colmap-models.js';
import { addOnce, fieldsOf, forEachLine, isNumber, type Line, numberOf } from './lines.js';
import type { Blame, Calibration, Entry } from './types.js';

/** The first line of each file that is not a comment. */
export const COLMAP_CAMERA_LINE = /^\d+\s+[A-Z][A-Z_]+\s+\d/;
export const COLMAP_IMAGE_LINE = /^\d+(\s+[-+.\d]\S*){7}\s+\d+\s+\S/;

const MOST_FIELDS = 32;

/** By ID. */
export type ColmapCameras = Map<string, { blame: Blame; calibration(): Calibration }>;

export interface ColmapImage {
  camera: string;
  /** QW, QX, QY, QZ, TX, TY, TZ. */
  pose: number[];
  blame: Blame;
}

/** Visits the lines that are not comments. `visit` tells whether it was a record, which the heading counts. */
async function forEachRecord(reader: ByteReader, noun: string, visit: (line: Line) => boolean): Promise<void> {
  let found = 0;
  let heading: Line | undefined;
  await forEachLine(reader, (line) => {
    if (!line.text.startsWith('#')) found += Number(visit(line));
    else if (line.text.startsWith(`# Number of ${noun}:`)) heading = line;
  });
  const promised = Number(/\d+/.exec(heading?.text ?? '')?.[0]);
  if (!heading || !(found < promised)) return;
  const cut = `the comment promises ${grouped(promised)} ${noun}, but the file ends after ${grouped(found)}`;
  throw heading.blame(`${cut}; if some were deleted on purpose, delete the comment too`);
}

export function readColmapCameras(reader: ByteReader, cameras: ColmapCameras): Promise<void> {
  return forEachRecord(reader, 'cameras', (line) => {
    if (!COLMAP_CAMERA_LINE.test(line.text)) throw line.blame('expected CAMERA_ID MODEL WIDTH HEIGHT PARAMS');
    const { text, blame } = line;
    const calibration = (): Calibration => {
      const [, model, ...fields] = fieldsOf(text, MOST_FIELDS);
      const numbers = fields.map((field) => numberOf(field, blame));
      return calibrationOf(model, numbers, blame);
    };
    addOnce(cameras, fieldsOf(text, 1)[0], { blame, calibration }, 'camera', blame);
    return true;
  });
}

/** Whether a line holds X Y POINT3D_ID any number of times. The line of an image has ten fields. */
function isObservations(text: string): boolean {
  if (/[^-+.\deE \t]/.test(text)) return false;
  let fields = 1;
  for (let i = 1; i < text.length; i++) if (text.charCodeAt(i - 1) <= 32 && text.charCodeAt(i) > 32) fields++;
  return fields % 3 === 0;
}

/** An image's second line may be empty, and editors drop or add such lines, so lines are told apart by content. */
export function readColmapImages(reader: ByteReader, images: Map<string, ColmapImage>): Promise<void> {
  let observationsDue = false;
  return forEachRecord(reader, 'images', ({ text, blame }) => {
    const passed = observationsDue && isObservations(text);
    observationsDue = !passed;
    if (passed) return false;
    const [, numbers, camera, name] = /^\d+\s+((?:\S+\s+){7})(\d+)\s+(\S.{0,4095})$/.exec(text) ?? [];
    if (!name || (/\s/.test(name) && name.split(/\s+/).every(isNumber))) {
      throw blame("expected IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME, or that image's X Y POINT3D_ID in threes");
    }
    const pose = fieldsOf(numbers, 7).map((field) => numberOf(field, blame));
    addOnce(images, name, { camera, pose, blame }, 'the image', blame);
    return true;
  });
}

function poseOf({ pose: [w, x, y, z, ...translation], blame }: ColmapImage): Float64Array {
  const length = Math.hypot(x, y, z, w);
  if (!(Math.abs(length - 1) < 0.1)) throw blame(`the quaternion has length ${length}; expected 1`);
  return fromRotation([x / length, y / length, z / length, w / length], translation);
}

/** A camera for each image, under the image's name. `ending` is that of the model's files, for messages. */
export function colmapEntries(cameras: ColmapCameras, images: Map<string, ColmapImage>, ending: string): Entry[] {
  const [someCamera] = cameras.values();
  if (someCamera && images.size === 0) throw someCamera.blame(`a COLMAP camera has no pose; give images.${ending} too`);
  return Array.from(images, ([name, image]) => {
    const camera = cameras.get(image.camera);
    if (!camera) {
      const remedy = someCamera ? `cameras.${ending} does not have it` : `give cameras.${ending} too`;
      throw image.blame(`the image needs camera ${quoted(image.camera)}; ${remedy}`);
    }
    return { name, blame: image.blame, camera: () => ({ ...camera.calibration(), worldToCamera: poseOf(image) }) };
  });
}
