import { explainEmptyView, guessReversedDepth, hideClasses, placeCamera } from '../cloud/index.js';
import { grouped } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { createEngine, type View } from '../index.js';
import { readPhoto } from '../io/index.js';
import { cameraPaths, readView } from './calibration.js';
import { withDestinations } from './destination.js';
import type { ProjectFlags, Size } from './flags.js';
import type { InputFile, Inputs } from './inputs.js';
import { openFile } from './open.js';
import { type Scene, writeOutputs } from './outputs.js';
import { checkPixelSize, writeWorldFiles } from './plan.js';
import { posedView, readPose } from './pose.js';
import { distinct, requestsOf } from './request.js';
import type { Terminal } from './terminal.js';

const DEFAULT_SIZE = { width: 1920, height: 1080 };

/** Why an output is empty. If any vertex is in view, that output is of triangles, or it is occluded or was skipped. */
async function causeOfNothing(
  { engine, cloud, view, occluder, flags: { cull, detail } }: Scene,
  skipped: boolean,
): Promise<string> {
  const unread = detail ? '--detail leaves them out' : "their file's bounds say otherwise; give --read-all";
  const culled = cull && cull !== 'none' ? `--cull ${cull} leaves` : 'they have';
  const cause = occluder
    ? 'some points are in view, but --occluder leaves nothing'
    : `some vertices are in view, but ${skipped ? unread : `${culled} no triangle`}`;
  return (await explainEmptyView(engine, cloud, view)) ?? cause;
}

async function warnOfWithheld({ cloud, flags, onWarning }: Scene): Promise<void> {
  if (cloud.withheld === 0) return;
  // The count is of the whole cloud, unless an exact result was not asked for.
  if (cloud.skipped && !flags.detail) for await (const _ of cloud.chunks('Counting', []));
  const points = cloud.withheld === 1 ? '1 withheld point is' : `${grouped(cloud.withheld)} withheld points are`;
  onWarning(`${cloud.name}: ${cloud.skipped ? 'at least ' : ''}${points} left out; --keep-withheld keeps such points`);
}

export async function project(names: string[], flags: ProjectFlags, inputs: Inputs, terminal: Terminal): Promise<void> {
  const asked = requestsOf(flags);
  if (flags.colorRange && flags.colorBy === 'color') {
    terminal.warn('--color-range is not used, since --color-by color has no ramp');
  }
  const pose = await readPose(flags, inputs);
  const file = await inputs.openAll(names);
  const cameras: InputFile[] = [];
  for (const each of cameraPaths(flags.camera ?? [])) cameras.push(await inputs.open(each));
  const image = flags.image === undefined ? undefined : await inputs.open(flags.image);
  const blocker = flags.occluder === undefined ? undefined : await inputs.open(flags.occluder);
  const requests = distinct(asked, inputs, terminal);
  const paths = requests.map((request) => request.path);

  let worldFiles: string[] = [];
  const summaries = await withDestinations(paths, inputs, terminal, async (destinations, open) => {
    const onWarning = (message: string): void => terminal.warn(message);
    const cameraAt = (size?: Size): Promise<View> =>
      posedView((worldToCamera) => readView(cameras, size, flags, terminal, worldToCamera), pose, flags);
    // Colours for points need no picture, so they can use a finer photo.
    const maxPixels = (requests.some(({ output }) => ['.ply', '.las'].includes(output.ending)) ? 2 : 1) * LIMITS.pixels;
    const reading = { maxPixels, onWarning, camera: cameras.length > 0 ? cameraAt : undefined };
    const photo = image && (await readPhoto(image.blob, { ...reading, name: image.name }));
    const size = photo ? (photo.fullSize ?? { width: photo.width, height: photo.height }) : flags.size;
    const calibrated = cameras.length > 0 ? await cameraAt(size) : undefined;
    const cloud = await openFile(file, flags, terminal);
    // The flags for reading are the cloud's.
    const occluder = blocker && { mesh: await openFile(blocker, {}, terminal), tolerance: flags.occluderTolerance };
    const up = flags.up ?? cloud.up;
    const engine = await createEngine({ backend: flags.backend });
    try {
      const viewport = size ?? (flags.pixelSize ? undefined : DEFAULT_SIZE);
      const camera = calibrated ?? (await placeCamera(cloud, viewport, { ...flags, up }));
      checkPixelSize(camera, paths, flags);
      worldFiles = await writeWorldFiles(camera, paths, flags, open, terminal);
      const view = calibrated
        ? { ...camera, reversedDepth: camera.reversedDepth ?? guessReversedDepth(camera) }
        : camera;
      const shown = hideClasses(cloud, flags.hideClasses ?? []);
      const scene = { cloud: shown, camera, view, up, photo, occluder, engine, flags, onWarning };
      const outputs = requests.map(({ output }) => output);
      const { counts, units } = await writeOutputs(scene, outputs, destinations);
      const skipped = Boolean(cloud.skipped);
      if (flags.detail && !skipped)
        terminal.warn('--detail leaves no point out; it drops only the fine levels of COPC');
      await warnOfWithheld(scene);
      const empty = paths.filter((_, i) => counts[i] === 0);
      if (empty.length > 0) {
        const where = empty.length < paths.length ? ` in ${empty.join(', ')}` : '';
        terminal.warn(`nothing is visible${where}: ${await causeOfNothing(scene, skipped)}`);
      }
      const how = `in ${view.viewport.width} × ${view.viewport.height}, on ${engine.backend}`;
      return counts.map((count, i) => `${grouped(count)} ${units[i]}${count === 1 ? '' : 's'} ${how}`);
    } finally {
      engine.destroy();
    }
  });
  for (const [i, written] of paths.entries()) {
    if (terminal.chatty && written !== '-') terminal.say(`Wrote ${written}: ${summaries[i]}`);
  }
  for (const written of worldFiles) if (terminal.chatty) terminal.say(`Wrote ${written}: a world file`);
}
