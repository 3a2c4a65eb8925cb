import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { View } from '../index.js';
import { readCamera } from '../io/index.js';
import type { ProjectFlags, Size } from './flags.js';
import type { InputFile } from './inputs.js';
import type { Terminal } from './terminal.js';

/** The calibrations that have fixed file names. A folder stands for the first that it holds. */
const SETS = [
  ['cameras.txt', 'images.txt'],
  ['calib_cam_to_cam.txt', 'calib_velo_to_cam.txt'],
  ['cameras.bin', 'images.bin'],
  ['transforms.json'],
];

/** The files that `--camera` stands for. A lone path may be a folder that holds a set, or one file of a set. */
export function cameraPaths(given: string[]): string[] {
  if (given.length !== 1 || !existsSync(given[0])) return given;
  const [path] = given;
  const isFolder = statSync(path).isDirectory();
  const found = SETS.filter((names) => isFolder || names.includes(basename(path)))
    .map((names) => names.map((name) => join(isFolder ? path : dirname(path), name)))
    .find((paths) => paths.every((each) => existsSync(each)));
  if (found || !isFolder) return found ?? given;
  throw new Error(`the folder ${path} holds neither ${SETS.map((names) => names.join(' and ')).join(', nor ')}`);
}

/** The camera that the flags name, or else the one that took the photo. */
export function readView(
  files: InputFile[],
  size: Size | undefined,
  flags: ProjectFlags,
  terminal: Terminal,
  worldToCamera?: Float64Array,
): Promise<View> {
  const { cameraName: camera, image: photo, near, far, rectified } = flags;
  const blobs = files.map(({ blob }) => blob);
  const name = files.map((file) => file.name);
  const onWarning = (message: string): void => terminal.warn(message.replace(/rectified: true$/, '--rectified'));
  return readCamera(blobs, {
    ...size,
    name,
    camera,
    photo,
    near,
    far,
    worldToCamera,
    rectified,
    onWarning,
  });
}
