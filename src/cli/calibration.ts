import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { ClipspaceError } from '../core/errors.js';
import type { View } from '../core/types.js';
import { readCamera } from '../io/camera/read.js';
import type { ProjectFlags, Size } from './flags.js';
import type { InputFile } from './inputs.js';

/** Calibrations that are spread over two files. The last is not read, but its error says how to convert it. */
const PAIRS = [
  ['cameras.txt', 'images.txt'],
  ['calib_cam_to_cam.txt', 'calib_velo_to_cam.txt'],
  ['cameras.bin', 'images.bin'],
];

/** The files that `--camera` stands for. A lone path may be a folder that holds a pair, or one half of a pair. */
export function cameraPaths(given: string[]): string[] {
  if (given.length !== 1 || !existsSync(given[0])) return given;
  const [path] = given;
  const isFolder = statSync(path).isDirectory();
  const found = PAIRS.filter((names) => isFolder || names.includes(basename(path)))
    .map((names) => names.map((name) => join(isFolder ? path : dirname(path), name)))
    .find((paths) => paths.every((each) => existsSync(each)));
  if (found || !isFolder) return found ?? given;
  throw new Error(`the folder ${path} holds neither ${PAIRS[0].join(' and ')} nor ${PAIRS[1].join(' and ')}`);
}

/** The camera that the flags name; else the only or usual one; else the one that is named as the photo is. */
export async function readView(files: InputFile[], size: Size | undefined, flags: ProjectFlags): Promise<View> {
  const { cameraName, image, near, far } = flags;
  const blobs = files.map(({ blob }) => blob);
  const name = files.map((file) => file.name);
  const guesses = cameraName === undefined && image ? [basename(image), parse(image).name] : [];
  let undecided: unknown;
  for (const camera of [cameraName, ...guesses]) {
    try {
      return await readCamera(blobs, { ...size, name, camera, near, far });
    } catch (error) {
      if (!(error instanceof ClipspaceError && error.message.includes('; choose one of'))) throw error;
      undecided ??= error;
    }
  }
  throw undecided;
}
