// Cameras by name, each with cam2img and lidar2cam, as MMDetection3D describes a sample of nuScenes.
import { fromRowMajor } from '../../camera/mat4.js';
import type { Field } from './field.js';
import { intrinsicsOf } from './matrices.js';
import { DISTORTION_KEYS } from './opencv.js';
import type { Entry } from './types.js';

const NUSCENES_NAME = /^CAM_(FRONT|BACK)(_LEFT|_RIGHT)?$/;
const NUSCENES_SIZE = { width: 1600, height: 900 };

/** The object that holds the cameras, if the file is of this kind. */
export function rigOf(root: Field): Field | undefined {
  const rig = root.find('images') ?? root;
  return rig.value instanceof Map && [...rig.value.values()].some((each) => each.find('cam2img')) ? rig : undefined;
}

export function rigEntries(rig: Field): Entry[] {
  return Array.from(rig.members(), ([name, field]) => {
    const cam2img = field.get('cam2img');
    const intrinsics = intrinsicsOf(cam2img.matrix(9), cam2img.blame);
    const lidar2cam = field.get('lidar2cam');
    const pose = lidar2cam.matrix(12, 16);
    if (pose.length === 16 && pose.slice(12).join() !== '0,0,0,1') {
      throw lidar2cam.blame('lidar2cam does not end in 0, 0, 0, 1; expected its numbers row by row');
    }
    if (pose.length === 12 && lidar2cam.rows() === 4) {
      throw lidar2cam.blame('lidar2cam has 4 rows of 3, so it looks transposed; expected 3 rows of 4');
    }
    const size = { width: field.find('width')?.number(), height: field.find('height')?.number() };
    // Other data sets borrow the names, but their principal points lie elsewhere.
    const centred = Math.hypot(intrinsics.cx - NUSCENES_SIZE.width / 2, intrinsics.cy - NUSCENES_SIZE.height / 2) < 80;
    return {
      name,
      blame: field.blame,
      camera: () => ({ ...size, ...intrinsics, worldToCamera: fromRowMajor(pose) }),
      knownSize: centred && NUSCENES_NAME.test(name) ? NUSCENES_SIZE : undefined,
      unread: () =>
        field
          .findAll(...DISTORTION_KEYS, 'distortion')
          .filter((lens) => lens.numbers().some(Boolean))
          .map((lens) => lens.remark("is not used: a rig's cameras are read without lenses")),
    };
  });
}
