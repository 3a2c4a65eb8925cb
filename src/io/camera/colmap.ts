import { fromRotation } from '../../camera/mat4.js';
import { grouped } from '../../core/errors.js';
import type { Lens } from '../../core/types.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { quoted } from '../text/characters.js';
import { addOnce, fieldsOf, forEachLine, isNumber, type Line, numberOf } from './lines.js';
import type { Blame, Calibration, Entry } from './types.js';

/** The first line of each file that is not a comment. */
export const COLMAP_CAMERA_LINE = /^\d+\s+[A-Z][A-Z_]+\s+\d/;
export const COLMAP_IMAGE_LINE = /^\d+(\s+[-+.\d]\S*){7}\s+\d+\s+\S/;

interface Model {
  /** How many focal lengths come before cx and cy, and how many coefficients after. */
  focals: 1 | 2;
  coefficients: number;
  lens?: Lens['model'];
}

/** COLMAP lists coefficients in OpenCV's order, and a simpler model stops earlier. */
const MODELS = new Map<string, Model>([
  ['SIMPLE_PINHOLE', { focals: 1, coefficients: 0 }],
  ['PINHOLE', { focals: 2, coefficients: 0 }],
  ['SIMPLE_RADIAL', { focals: 1, coefficients: 1, lens: 'brown-conrady' }],
  ['RADIAL', { focals: 1, coefficients: 2, lens: 'brown-conrady' }],
  ['OPENCV', { focals: 2, coefficients: 4, lens: 'brown-conrady' }],
  ['FULL_OPENCV', { focals: 2, coefficients: 8, lens: 'brown-conrady' }],
  ['SIMPLE_FISHEYE', { focals: 1, coefficients: 0, lens: 'fisheye' }],
  ['FISHEYE', { focals: 2, coefficients: 0, lens: 'fisheye' }],
  ['SIMPLE_RADIAL_FISHEYE', { focals: 1, coefficients: 1, lens: 'fisheye' }],
  ['RADIAL_FISHEYE', { focals: 1, coefficients: 2, lens: 'fisheye' }],
  ['OPENCV_FISHEYE', { focals: 2, coefficients: 4, lens: 'fisheye' }],
]);
const MOST_FIELDS = 32;

/** The lines of cameras.txt, by ID. */
export type ColmapCameras = Map<string, Line>;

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
    addOnce(cameras, fieldsOf(line.text, 1)[0], line, 'camera', line.blame);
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

function calibrationOf({ text, blame }: Line): Calibration {
  const [, name, ...fields] = fieldsOf(text, MOST_FIELDS);
  const model = MODELS.get(name);
  if (!model) {
    const remedy = `run colmap image_undistorter, or use one of ${[...MODELS.keys()].join(', ')}`;
    throw blame(`the camera model ${quoted(name)} is not supported; ${remedy}`);
  }
  const [width, height, ...parameters] = fields.map((field) => numberOf(field, blame));
  const length = model.focals + 2 + model.coefficients;
  if (parameters.length !== length) throw blame(`${name} has ${parameters.length} parameters; expected ${length}`);
  const [fx, fy] = [parameters[0], parameters[model.focals - 1]];
  const [cx, cy, ...coefficients] = parameters.slice(model.focals);
  if (![width, height, fx, fy].every((value) => value > 0)) throw blame('the size and focal length must be above 0');
  while (coefficients.length < 4) coefficients.push(0);
  // COLMAP puts pixel centres on halves.
  return { width, height, fx, fy, cx: cx - 0.5, cy: cy - 0.5, lens: model.lens && { model: model.lens, coefficients } };
}

function poseOf({ pose: [w, x, y, z, ...translation], blame }: ColmapImage): Float64Array {
  const length = Math.hypot(x, y, z, w);
  if (!(Math.abs(length - 1) < 0.1)) throw blame(`the quaternion has length ${length}; expected 1`);
  return fromRotation([x / length, y / length, z / length, w / length], translation);
}

/** A camera for each image, under the image's name. */
export function colmapEntries(cameras: ColmapCameras, images: Map<string, ColmapImage>): Entry[] {
  const [someCamera] = cameras.values();
  if (someCamera && images.size === 0) throw someCamera.blame('a COLMAP camera has no pose; give images.txt too');
  return Array.from(images, ([name, image]) => {
    const line = cameras.get(image.camera);
    if (!line) {
      const remedy = someCamera ? 'cameras.txt does not have it' : 'give cameras.txt too';
      throw image.blame(`the image needs camera ${quoted(image.camera)}; ${remedy}`);
    }
    return { name, blame: image.blame, camera: () => ({ ...calibrationOf(line), worldToCamera: poseOf(image) }) };
  });
}
