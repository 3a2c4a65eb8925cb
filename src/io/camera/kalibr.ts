// Kalibr's camchain.yaml. Pixel centres are on integers.
import { identity, multiply } from '../../camera/mat4.js';
import type { Field } from './field.js';
import { brownConrady, enhancedUnified, fieldOfView, type Optics } from './lenses.js';
import { rowsOf } from './matrices.js';
import type { Calibration, Entry } from './types.js';
import { posesIn } from './unread-poses.js';

/** For each `camera_model`: how many intrinsics come before fu, fv, pu and pv, and the distortions that go with it. */
const MODELS = new Map([
  ['pinhole', { leading: 0, distortions: ['radtan', 'equidistant', 'fov', 'none'] }],
  ['omni', { leading: 1, distortions: ['radtan', 'none'] }],
  ['eucm', { leading: 2, distortions: ['none'] }],
]);
/** Other programs write OpenCV's k3 after radtan's four. */
const LENGTHS: Record<string, number[]> = { radtan: [4, 5], equidistant: [4], fov: [1], none: [0] };

function opticsOf(camera: Field): Optics {
  const modelField = camera.get('camera_model');
  const model = MODELS.get(modelField.text());
  if (!model) throw modelField.unexpected(`one of ${[...MODELS.keys()].join(', ')}`);
  const distortionField = camera.get('distortion_model');
  const distortion = distortionField.text();
  if (!model.distortions.includes(distortion))
    throw distortionField.unexpected(`one of ${model.distortions.join(', ')}`);

  const field = camera.get('intrinsics');
  const values = field.matrix(model.leading + 4);
  const [fx, fy, cx, cy] = values.slice(model.leading);
  const k = { fx, fy, cx, cy };
  const list = distortion === 'none' ? camera.find('distortion_coeffs') : camera.get('distortion_coeffs');
  const terms = list?.matrix(...LENGTHS[distortion]) ?? [];
  if (modelField.value === 'eucm') return enhancedUnified(k, values[0], values[1], field.blame);
  if (modelField.value === 'omni') {
    if (list && terms[4]) throw list.blame('the fifth distortion coefficient is not 0; the omni model has 4');
    return { ...k, lens: { model: 'unified', coefficients: [values[0], ...terms, 0, 0, 0, 0].slice(0, 5) } };
  }
  if (distortion === 'fov') return fieldOfView(k, terms[0], (list ?? field).blame);
  return { ...k, lens: distortion === 'equidistant' ? { model: 'fisheye', coefficients: terms } : brownConrady(terms) };
}

/** The cameras `cam0`, `cam1` and so on, for points in the IMU's space, or without one in the first camera's. */
export function entriesOf(root: Field): Entry[] {
  const cameras = [...root.members()].filter(([name]) => /^cam\d+$/.test(name));
  const hasImu = cameras.some(([, camera]) => camera.find('T_cam_imu'));
  const poses = new Map<string, Float64Array>();

  /** The pose, by a walk down the chain to a camera whose own is known. */
  function poseOf(name: string): Float64Array {
    const links: [string, Field][] = [];
    let pose = poses.get(name);
    for (let at = name; !pose; pose ??= poses.get(at)) {
      const camera = root.get(at);
      const [imu, link] = [camera.find('T_cam_imu'), camera.find('T_cn_cnm1')];
      if (imu) pose = rowsOf(imu);
      else if (!hasImu && (at === 'cam0' || cameras.length === 1)) pose = identity();
      else {
        const before = `cam${Number(at.slice(3)) - 1}`;
        if (!link || before === at || !root.find(before)) {
          throw camera.blame(`${at} has no pose; expected T_cam_imu, or T_cn_cnm1 and the camera before it`);
        }
        links.push([at, link]);
        at = before;
      }
    }
    for (const [at, link] of links.reverse()) {
      pose = multiply(rowsOf(link), pose);
      poses.set(at, pose);
    }
    return pose;
  }

  return cameras.map(([name, field]) => {
    const camera = (_: unknown, posed?: boolean): Calibration => {
      const [width, height] = field.get('resolution').matrix(2);
      return { width, height, ...opticsOf(field), worldToCamera: posed ? undefined : poseOf(name) };
    };
    // Beside T_cam_imu, its inverse and the chain say nothing new.
    const used = hasImu
      ? ['T_cam_imu', 'T_imu_cam', 'T_cn_cnm1']
      : name === 'cam0' || cameras.length === 1
        ? []
        : ['T_cn_cnm1'];
    const space = `the points are taken to be in ${hasImu ? "the IMU's" : "the first camera's"} space`;
    const unread = (posed: boolean): string[] =>
      posesIn(field).flatMap((pose) => (posed || used.includes(pose.key) ? [] : pose.remark(`is not used: ${space}`)));
    return { name, blame: field.blame, camera, unread };
  });
}
