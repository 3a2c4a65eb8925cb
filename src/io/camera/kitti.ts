import { fromRowMajor, multiply } from '../../camera/mat4.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { quoted } from '../text/characters.js';
import { addOnce, fieldsOf, forEachLine, type Line, numberOf } from './lines.js';
import type { Blame, Calibration, Entry, Size } from './types.js';

/** The lines of KITTI files by their keys in lower case, each without its key. */
export type KittiFields = Map<string, Line>;

/** A line that only these files have: a matrix with its numbers straight after the key. */
export const KITTI_LINE = /^(P\d|P_rect_\d\d|R0?_rect|Tr(_velo\w*)?|R|T)(\s*:\s*|\s+)[-+.\d]\S*\s+[-+.\d]/i;

/** The rectified images of each day of recording, by that day's focal length. */
const KNOWN_SIZES: [focal: number, Size][] = [
  [721.5377, { width: 1242, height: 375 }],
  [707.0493, { width: 1224, height: 370 }],
  [718.3351, { width: 1238, height: 374 }],
  [707.0912, { width: 1226, height: 370 }],
  [718.856, { width: 1241, height: 376 }],
];

/** The size of KITTI's rectified images, if this focal length is one of theirs. */
export function kittiSize(fx: number): Size | undefined {
  return KNOWN_SIZES.find(([focal]) => Math.abs(focal - fx) < 1e-3)?.[1];
}

/** Adds a file to `fields`, since the raw data spreads one calibration over two. */
export async function readKitti(reader: ByteReader, fields: KittiFields): Promise<void> {
  await forEachLine(reader, ({ text, blame }) => {
    if (/^(#|\/\/|calib_time\b)/.test(text)) return;
    // The tracking benchmark leaves out some colons.
    const [start, key] = /^([a-z]\w{0,63})(?:\s*:|\s|$)/i.exec(text) ?? [];
    if (!start || !key) throw blame(`the line starts with ${quoted(text)}; expected a name, such as P2:`);
    addOnce(fields, key.toLowerCase(), { text: text.slice(start.length), blame }, 'the field', blame);
  });
}

/** The numbers of the first of `keys` that is there. */
function numbersOf(fields: KittiFields, keys: string[], length: number): number[] | undefined {
  const key = keys.find((each) => fields.has(each.toLowerCase()));
  const line = key && fields.get(key.toLowerCase());
  if (!line) return undefined;
  const words = fieldsOf(line.text, length).filter(Boolean);
  const values = words.map((word) => numberOf(word, line.blame));
  if (values.length === length) return values;
  throw line.blame(`${key} has ${values.length > length ? 'too many' : values.length} numbers; expected ${length}`);
}

/** From the scanner to the rectified camera 0, where each P starts. */
function poseOf(fields: KittiFields, blame: Blame): Float64Array {
  const rectify = numbersOf(fields, ['R0_rect', 'R_rect', 'R_rect_00'], 9);
  const odometry = numbersOf(fields, ['Tr'], 12);
  if (odometry && !rectify) return fromRowMajor(odometry);

  const rotation = numbersOf(fields, ['R'], 9);
  const translation = numbersOf(fields, ['T'], 3);
  const raw = rotation && translation?.flatMap((shift, row) => [...rotation.slice(3 * row, 3 * row + 3), shift]);
  const toCamera = numbersOf(fields, ['Tr_velo_to_cam', 'Tr_velo_cam'], 12) ?? odometry ?? raw;
  if (!toCamera) {
    const wanted = fields.has('r_rect_00') ? 'give calib_velo_to_cam.txt too' : 'expected Tr_velo_to_cam or Tr';
    throw blame(`the pose of the scanner is missing; ${wanted}`);
  }
  if (!rectify) throw blame('the rectifying rotation is missing; expected R0_rect');
  return multiply(fromRowMajor(rectify), fromRowMajor(toCamera));
}

/** The cameras P0, P1 and so on, for points in the scanner's space. */
export function kittiEntries(fields: KittiFields, blameFile: Blame): Entry[] {
  const entries: Entry[] = [];
  for (const [key, { blame }] of fields) {
    const digit = /^p(?:_rect_0)?(\d)$/.exec(key)?.[1];
    if (!digit) continue;
    const p = numbersOf(fields, [`P${key.slice(1)}`], 12) as number[];
    const [width, height] = numbersOf(fields, [`S_rect_0${digit}`], 2) ?? [];
    const projection = [p.slice(0, 4), p.slice(4, 8), p.slice(8)];
    const camera = (): Calibration => ({ width, height, projection, worldToCamera: poseOf(fields, blame) });
    entries.push({
      name: `P${digit}`,
      blame,
      camera,
      rectified: camera,
      unread: (_, rectified) =>
        rectified === false ? [blame("rectified is false, but only KITTI's rectified cameras are read").message] : [],
      knownSize: kittiSize(p[0]),
      preferred: digit === '2',
      folder: new RegExp(`^image_0?${digit}$`),
    });
  }
  if (entries.length > 0) return entries;
  throw blameFile(`there is no camera; ${fields.has('r') ? 'give calib_cam_to_cam.txt too' : 'expected P0 to P3'}`);
}
