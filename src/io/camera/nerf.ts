// transforms.json, as the first NeRF's Blender scenes, Instant NGP and Nerfstudio write it.
import { multiply, scaling } from '../../camera/mat4.js';
import type { Field } from './field.js';
import { brownConrady, type Optics, panorama } from './lenses.js';
import { rowsOf, worldToCameraOf } from './matrices.js';
import type { Calibration, Entry, Size } from './types.js';
import { moves } from './unread-poses.js';

const PERSPECTIVE = ['OPENCV', 'PINHOLE', 'SIMPLE_PINHOLE', 'RADIAL', 'SIMPLE_RADIAL'];
const MODELS = [...PERSPECTIVE, 'OPENCV_FISHEYE', 'EQUIRECTANGULAR'];
/** In the order of `distortion_params`. */
const TERMS = ['k1', 'k2', 'k3', 'k4', 'p1', 'p2'];
const OTHER_LENSES = ['ftheta_p0', 'latlong', 'equirectangular', 'orthographic', 'k5', 'k6'];
/** From y down and z forward to y up and z back. */
const FLIP = scaling([1, -1, -1]);

/** A frame's own value, or else the file's. */
type Lookup = (key: string) => Field | undefined;

function focalOf(level: Field, axis: string, side: number): number | undefined {
  const fromAngle = (angle: number): number => side / 2 / Math.tan(angle / 2);
  const degrees = level.find(`${axis}_fov`)?.number();
  if (degrees !== undefined) return fromAngle((degrees * Math.PI) / 180);
  const angle = level.find(`camera_angle_${axis}`)?.number();
  return level.find(`fl_${axis}`)?.number() ?? (angle === undefined ? undefined : fromAngle(angle));
}

function modelOf(find: Lookup): string {
  for (const other of OTHER_LENSES.map(find)) {
    if (other?.value) throw other.blame(`a lens with ${other.key} is not supported`);
  }
  const model = find('camera_model');
  if (model && !MODELS.includes(model.text())) throw model.unexpected(`one of ${MODELS.join(', ')}`);
  return find('is_fisheye')?.value ? 'OPENCV_FISHEYE' : (model?.text() ?? 'OPENCV');
}

function lensOf(find: Lookup, fisheye: boolean, frame: Field): Calibration['lens'] {
  const [k1, k2, k3, k4, p1, p2] = find('distortion_params')?.matrix(6) ?? TERMS.map((key) => find(key)?.number() ?? 0);
  if (fisheye ? p1 || p2 : k4) {
    throw frame.blame(`${fisheye ? 'a fisheye with p1 or p2' : 'k4 without a fisheye'} is not supported`);
  }
  return fisheye ? { model: 'fisheye', coefficients: [k1, k2, k3, k4] } : brownConrady([k1, k2, p1, p2, k3]);
}

function opticsOf(frame: Field, root: Field, find: Lookup, { width, height }: Size): Optics {
  const model = modelOf(find);
  const [x, y] = [frame, root]
    .map((level) => [focalOf(level, 'x', width), focalOf(level, 'y', height)])
    .find((pair) => pair.some((focal) => focal !== undefined)) ?? [undefined, undefined];
  const [fx, fy] = [x ?? y, y ?? x];
  // Pixel centres are on halves.
  const centre = { cx: (find('cx')?.number() ?? width / 2) - 0.5, cy: (find('cy')?.number() ?? height / 2) - 0.5 };
  // A panorama's focal length is the pixels in half a turn.
  if (model === 'EQUIRECTANGULAR') return { ...panorama(fx ? 2 * fx : width, fy ?? height), ...centre };
  if (fx === undefined || fy === undefined)
    throw frame.blame('the focal length is missing; expected fl_x or camera_angle_x');
  return { fx, fy, ...centre, lens: lensOf(find, model === 'OPENCV_FISHEYE', frame) };
}

/** A camera for each frame, under its `file_path`. */
export function entriesOf(root: Field): Entry[] {
  return root
    .get('frames')
    .list()
    .map((frame) => {
      const find: Lookup = (key) => frame.find(key) ?? root.find(key);
      const camera = (given?: Size): Calibration => {
        const [width, height] =
          find('w') || find('h') ? ['w', 'h'].map((key) => (find(key) ?? frame.get(key)).number()) : [];
        const matrix = frame.get('transform_matrix');
        const worldToCamera = worldToCameraOf(multiply(rowsOf(matrix), FLIP), matrix.blame);
        // With no size at all, the camera is refused for that.
        const size = width === undefined ? (given ?? { width: 1, height: 1 }) : { width, height };
        return { width, height, ...opticsOf(frame, root, find, size), worldToCamera };
      };
      const unread = (posed: boolean): string[] => [
        ...root
          .findAll('applied_transform')
          .filter((field) => !posed && moves(field))
          .map((field) =>
            field.remark("is not used: the points are taken to be in the frames' space, which is after it"),
          ),
        ...[find('rolling_shutter'), frame.find('transform_matrix_end')].flatMap((field) =>
          field && moves(field) ? field.remark('is not used: the camera is taken to stand still') : [],
        ),
      ];
      return { name: frame.get('file_path').text(), blame: frame.blame, camera, unread };
    });
}
