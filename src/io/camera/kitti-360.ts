// KITTI-360's image_02.yaml and image_03.yaml: Mei's model, in the layout of CamOdoCal.
import type { Field } from './field.js';
import type { Calibration, Entry } from './types.js';
import { posesIn } from './unread-poses.js';

/** The one camera of the file, for points in its own space. */
export function entriesOf(root: Field): Entry[] {
  const numbers = (group: string, ...keys: string[]): number[] => keys.map((key) => root.get(group).get(key).number());
  const camera = (): Calibration => {
    const model = root.get('model_type');
    if (model.text().toUpperCase() !== 'MEI') throw model.unexpected('MEI');
    const [fx, fy, cx, cy] = numbers('projection_parameters', 'gamma1', 'gamma2', 'u0', 'v0');
    const coefficients = [
      ...numbers('mirror_parameters', 'xi'),
      ...numbers('distortion_parameters', 'k1', 'k2', 'p1', 'p2'),
    ];
    const [width, height] = [root.get('image_width').number(), root.get('image_height').number()];
    return { width, height, fx, fy, cx, cy, lens: { model: 'unified', coefficients } };
  };
  const unread = (posed: boolean): string[] =>
    posed
      ? []
      : posesIn(root).map((pose) => pose.remark("is not used: the points are taken to be in the camera's own space"));
  return [{ name: root.find('camera_name')?.text() || 'camera', blame: root.blame, camera, unread }];
}
