// Cameras by name, each with cam2img and lidar2cam, as MMDetection3D describes a sample of nuScenes or KITTI.
import { fromRowMajor, invertAffine, multiply } from '../../camera/mat4.js';
import type { Field } from './field.js';
import { kittiSize } from './kitti.js';
import { intrinsicsOf, projectionOf, rowsOf } from './matrices.js';
import { DISTORTION_KEYS } from './opencv.js';
import type { Calibration, Entry } from './types.js';

const NUSCENES_NAME = /^CAM_(FRONT|BACK)(_LEFT|_RIGHT)?$/;
const NUSCENES_SIZE = { width: 1600, height: 900 };

/** The object that holds the cameras, if the file is of this kind. */
export function rigOf(root: Field): Field | undefined {
  const rig = root.find('images') ?? root;
  return rig.value instanceof Map && [...rig.value.values()].some((each) => each.find('cam2img')) ? rig : undefined;
}

function entryOf(name: string, field: Field): Entry {
  const cam2img = field.get('cam2img');
  const values = cam2img.matrix(9, 12, 16);
  const square = values.length === 9;
  const intrinsics = intrinsicsOf(square ? values : values.slice(0, 12).filter((_, i) => i % 4 < 3), cam2img.blame);
  // A fourth column is a stereo camera's offset, as in KITTI's P.
  const toPixels = square ? fromRowMajor(values) : rowsOf(cam2img);
  const [lidar2cam, lidar2img] = [field.find('lidar2cam'), field.find('lidar2img')];
  const worldToCamera = lidar2cam
    ? rowsOf(lidar2cam)
    : lidar2img && multiply(invertAffine(toPixels), rowsOf(lidar2img));
  const size = { width: field.find('width')?.number(), height: field.find('height')?.number() };
  const camera: Calibration = {
    ...size,
    ...(square ? intrinsics : { projection: projectionOf(toPixels) }),
    worldToCamera,
  };
  // Other data sets borrow the names, but their principal points lie elsewhere.
  const centred = Math.hypot(intrinsics.cx - NUSCENES_SIZE.width / 2, intrinsics.cy - NUSCENES_SIZE.height / 2) < 80;
  const unplaced = "has no lidar2cam or lidar2img: the points are taken to be in the camera's own space";
  return {
    name,
    blame: field.blame,
    camera: () => camera,
    knownSize: centred && NUSCENES_NAME.test(name) ? NUSCENES_SIZE : kittiSize(intrinsics.fx),
    unread: (posed) => [
      ...field
        .findAll(...DISTORTION_KEYS, 'distortion')
        .filter((lens) => lens.numbers().some(Boolean))
        .map((lens) => lens.remark("is not used: a rig's cameras are read without lenses")),
      ...(posed || worldToCamera ? [] : [field.remark(unplaced)]),
    ],
  };
}

export function rigEntries(root: Field): Entry[] {
  // KITTI's samples keep R0_rect among the cameras, whose poses already have it.
  const cameras = [...(rigOf(root) ?? root).members()].filter(([name]) => name !== 'R0_rect');
  return cameras.map(([name, field]) => entryOf(name, field));
}
