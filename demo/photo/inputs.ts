import type { View } from 'clipspace';
import { readCameras } from 'clipspace/io';
import { loadModel } from '../model/load.js';
import type { Model } from '../model/model.js';
import { stem } from '../ui/files.js';

export const ROLES = { scan: 'Scan', calibration: 'Calibration', photo: 'Photo' };
export type Role = keyof typeof ROLES;
/** Only a calibration can be more than one file. */
export type Inputs = Record<Role, File[]>;

export interface Shot {
  model: Model;
  photo: ImageBitmap;
  cameras: Map<string, View>;
  /** The camera that most likely took the photo. */
  camera: string;
}

/** How KITTI's and COLMAP's calibration files start. Any other text is a table of points. */
const CALIBRATION_TEXT = /^\s*(P\d|calib_time|R|Tr\w*):|^# (Camera|Image) list/m;

export async function roleOf(file: File): Promise<Role> {
  if (file.type.startsWith('image/') || /\.(png|jpe?g)$/i.test(file.name)) return 'photo';
  if (/\.(json|ya?ml|xml)$|^(cameras|images)\.txt$/i.test(file.name)) return 'calibration';
  return CALIBRATION_TEXT.test(await file.slice(0, 1024).text()) ? 'calibration' : 'scan';
}

export function generateExample(): Promise<Inputs> {
  const worker = new Worker(new URL('./example-worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Inputs>((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = () => reject(new Error('The example could not be generated.'));
  }).finally(() => worker.terminate());
}

export async function readShot(inputs: Inputs, signal: AbortSignal, report: (share: number) => void): Promise<Shot> {
  const [{ name }] = inputs.photo;
  const photo = await createImageBitmap(inputs.photo[0]).catch(() => {
    throw new Error(`${name}: it is not a picture that this browser can read`);
  });
  const cameras = await readCameras(inputs.calibration, { width: photo.width, height: photo.height });
  const names = [...cameras.keys()];
  const camera =
    names.find((each) => name.includes(stem(each)) && each.length > 2) ?? (cameras.has('P2') ? 'P2' : names[0]);
  return { model: await loadModel(inputs.scan[0], signal, report), photo, cameras, camera };
}
