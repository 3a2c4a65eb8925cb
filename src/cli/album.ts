// The photos that `--images` holds for the cameras of `--camera`.
import { createReadStream, existsSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { guessReversedDepth, type PhotoSource } from '../cloud/index.js';
import { LIMITS } from '../core/limits.js';
import type { View } from '../index.js';
import { type CameraSet, type Photo, type ReadCameraOptions, readPhoto } from '../io/index.js';
import { explain, onFile, UsageError } from './errors.js';
import type { ColorFlags, Size } from './flags.js';
import { isInside } from './neighbours.js';

/** For a camera that is named without its photo's ending. */
const ENDINGS = ['.jpg', '.JPG', '.jpeg', '.JPEG', '.png', '.PNG'];

/** A name, then the same with fewer and fewer of its folders. None is absolute, and none leads upward. */
function tailsOf(name: string): string[] {
  const all = name.split(/[/\\]/).filter((segment) => segment && segment !== '.');
  const segments = all.slice(all.lastIndexOf('..') + 1);
  return segments.map((_, i) => segments.slice(i).join('/'));
}

/** Finds a camera's photo in `folder`. A file that might be another camera's is never taken. */
function finderIn(folder: string, names: readonly string[]): (name: string) => string {
  const root = realpathSync.native(folder);
  const claims = new Map<string, number>();
  for (const tail of names.flatMap(tailsOf)) claims.set(tail, (claims.get(tail) ?? 0) + 1);
  return (name) => {
    const path = tailsOf(name)
      .filter((tail) => tail === name || claims.get(tail) === 1)
      .flatMap((tail) => ['', ...ENDINGS].map((ending) => join(folder, tail + ending)))
      .find((each) => existsSync(each) && statSync(each).isFile());
    if (path === undefined) throw new Error(`there is no such photo in ${folder}`);
    if (!isInside(root, realpathSync.native(path))) throw new Error(`${path} is a link that leads out of ${folder}`);
    return path;
  };
}

/** One source for each camera that is to be used. No photo is opened until its turn. */
export function albumOf(cameras: CameraSet, flags: ColorFlags, onWarning: (message: string) => void): PhotoSource[] {
  const { images, near, far, rectified } = flags;
  const chosen = flags.cameraName && [...new Set(flags.cameraName)];
  const sourceOf = (name: string, find: () => string, choice: ReadCameraOptions): PhotoSource => ({
    name,
    async read(): Promise<{ photo: Photo; view: View }> {
      const path = find();
      const camera = async (size: Size): Promise<View> =>
        cameras.view({ ...choice, ...size, near, far, rectified, onWarning });
      const stream = Readable.toWeb(createReadStream(path)) as ReadableStream<Uint8Array>;
      try {
        const photo = await readPhoto(stream, { name: path, camera, maxPixels: LIMITS.pixels, onWarning });
        if (photo.fullSize) onWarning(`colours are taken from photos reduced to ${photo.width} × ${photo.height}`);
        const view = await camera(photo.fullSize ?? { width: photo.width, height: photo.height });
        return { photo, view: { ...view, reversedDepth: view.reversedDepth ?? guessReversedDepth(view) } };
      } catch (cause) {
        throw new Error(explain(cause).replace(' (see --size or --image)', ''), { cause });
      }
    },
  });
  // This throws, with a list of the names that there are.
  for (const camera of chosen ?? []) if (!cameras.names.includes(camera)) cameras.view({ camera });

  if (onFile('read', images, () => statSync(images)).isDirectory()) {
    const find = finderIn(images, cameras.names);
    return (chosen ?? cameras.names).map((camera) => sourceOf(camera, () => find(camera), { camera }));
  }
  if (chosen && chosen.length > 1) throw new UsageError(`${images} is one photo, so it takes one --camera-name`);
  return [sourceOf(images, () => images, { camera: chosen?.[0], photo: images })];
}
