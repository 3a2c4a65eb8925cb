import type { ByteReader } from '../bytes/byte-reader.js';
import { SIGNATURE_BYTES } from '../bytes/limits.js';
import { decode, quoted } from '../text/characters.js';
import { COLMAP_CAMERA_LINE, COLMAP_IMAGE_LINE } from './colmap.js';
import { KITTI_LINE } from './kitti.js';

export type Kind = 'json' | 'yaml' | 'kitti' | 'colmap-cameras' | 'colmap-images';

export const KNOWN = 'KITTI calibration, a COLMAP text model, ROS or OpenCV YAML, or camera JSON';

/** Files that people may take for ones that are read, each with what to do. */
const NEAR_MISSES: [RegExp, string][] = [
  [/^\s*<(\?xml|opencv_storage)/, 'XML is not read; have OpenCV save the calibration under a name that ends in .yml'],
  [/^# 3D point list/, "this is a COLMAP model's points; give its cameras.txt and images.txt"],
  [/^[\s\S]{0,7}\0/, 'this is a binary file; for a COLMAP model, run colmap model_converter --output_type TXT'],
];

/** Tells a file's kind from its start. */
export async function detect(reader: ByteReader): Promise<Kind> {
  await reader.fill(SIGNATURE_BYTES);
  const start = decode(reader.bytes.subarray(0, SIGNATURE_BYTES));
  const nearMiss = NEAR_MISSES.find(([pattern]) => pattern.test(start));
  if (nearMiss) throw reader.lineError(nearMiss[1], 1);

  const lines = start.split(/\r\n?|\n/).map((line) => line.trim());
  const index = lines.findIndex((line) => line && !/^(#|\/\/)/.test(line));
  if (index < 0) throw reader.lineError(`the file ${start.trim() ? 'has only comments' : 'is empty'}`, 1);
  const first = lines[index];
  if (/^([{[]|\/\*)/.test(first)) return 'json';
  if (COLMAP_CAMERA_LINE.test(first)) return 'colmap-cameras';
  if (COLMAP_IMAGE_LINE.test(first)) return 'colmap-images';
  if (lines.some((line) => KITTI_LINE.test(line))) return 'kitti';
  if (/^(%YAML|---|["']?\w+["']?\s*:)/.test(first)) return 'yaml';
  throw reader.lineError(`the file starts with ${quoted(first)}; expected ${KNOWN}`, index + 1);
}
