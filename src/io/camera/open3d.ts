// Open3D's PinholeCameraIntrinsic, PinholeCameraParameters and PinholeCameraTrajectory. Matrices are column-major.
import type { Field } from './field.js';
import type { Calibration, Entry } from './types.js';

const CLASSES = ['PinholeCameraIntrinsic', 'PinholeCameraParameters', 'PinholeCameraTrajectory'];

/** Open3D writes no lists of lists, and those who do mean rows. */
function columnsOf(field: Field, length: number): number[] {
  for (const item of field.list()) item.number();
  return field.matrix(length);
}

function calibrationOf(field: Field): Calibration {
  const intrinsic = field.find('intrinsic') ?? field;
  const matrix = intrinsic.get('intrinsic_matrix');
  const [fx, a, b, skew, fy, c, cx, cy, one] = columnsOf(matrix, 9);
  if (a || b || c || one !== 1) {
    throw matrix.blame('intrinsic_matrix is not of the form fx, 0, 0; skew, fy, 0; cx, cy, 1, column by column');
  }
  const extrinsic = intrinsic === field ? field.find('extrinsic') : field.get('extrinsic');
  const [width, height] = [intrinsic.get('width').number(), intrinsic.get('height').number()];
  return { width, height, fx, fy, cx, cy, skew, worldToCamera: extrinsic && columnsOf(extrinsic, 16) };
}

export function entriesOf(root: Field): Entry[] {
  const kind = root.find('class_name');
  if (kind && !CLASSES.includes(kind.text())) throw kind.unexpected(`one of ${CLASSES.join(', ')}`);
  const entry = (field: Field, name: string): Entry => ({
    name,
    blame: field.blame,
    camera: () => calibrationOf(field),
  });
  if (kind?.value !== 'PinholeCameraTrajectory') return [entry(root, 'camera')];
  const steps = root.get('parameters').list();
  return steps.map((field, i) => entry(field, String(i)));
}
