import type { View } from 'clipspace';
import { guessReversedDepth, reduceView } from 'clipspace/cloud';
import { type Photo, readCamera, readCameras, readPhoto } from 'clipspace/io';
import { loadModel } from '../model/load.js';
import type { Model } from '../model/model.js';

export const ROLES = { scan: 'Scan', calibration: 'Calibration', photo: 'Photo' };
export type Role = keyof typeof ROLES;
/** A scan may be several tiles, and a calibration several files. */
export type Inputs = Record<Role, File[]>;

export interface Shot {
  inputs: Inputs;
  model: Model;
  photo: Photo;
  /** The names of the calibration's cameras. */
  cameras: string[];
  warnings: string[];
}

/** As many as a picture may have, so that the photo is reduced as its view is. */
const MOST_PIXELS = 2 ** 25;

/** How KITTI's and COLMAP's calibration files start. Any other text is a table of points. */
const CALIBRATION_TEXT = /^\s*(P\d|calib_time|R|Tr\w*):|^# (Camera|Image) list/m;

export async function roleOf(file: File): Promise<Role> {
  if (file.type.startsWith('image/') || /\.(png|jpe?g)$/i.test(file.name)) return 'photo';
  if (/\.(json|ya?ml|xml)$|^(cameras|images)\.(txt|bin)$/i.test(file.name)) return 'calibration';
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
  const [file, ...others] = inputs.photo;
  const warnings = others.map(({ name }) => `${name} is not shown: the page takes one photo, and has ${file.name}.`);
  const photo = await readPhoto(file, {
    camera: (size) => readCameras(inputs.calibration, size),
    maxPixels: MOST_PIXELS,
    onWarning: (message) => warnings.push(message),
  });
  const { width, height } = photo.fullSize ?? photo;
  if (photo.fullSize) warnings.push(`${file.name} has ${width} × ${height} pixels, and is shown smaller.`);
  const cameras = [...(await readCameras(inputs.calibration, { width, height })).keys()];
  const model = await loadModel(inputs.scan, signal, report);
  return { inputs, model, photo, cameras, warnings: [...warnings, ...model.warnings] };
}

/** The camera of that name. Without one, the photo's own; that rejects if the calibration leaves it in doubt. */
export async function readView(
  { inputs, photo }: Shot,
  camera: string | undefined,
  onWarning: (message: string) => void,
): Promise<View> {
  const choice = camera === undefined ? { photo: inputs.photo[0].name } : { camera };
  const { width, height } = photo.fullSize ?? photo;
  const view = reduceView(await readCamera(inputs.calibration, { width, height, ...choice, onWarning }));
  return { ...view, reversedDepth: view.reversedDepth ?? guessReversedDepth(view) };
}
