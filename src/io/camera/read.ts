import { distances, pose } from '../../camera/check.js';
import { describe, object, positive, whole } from '../../core/check.js';
import { bad, invalid } from '../../core/errors.js';
import type { View } from '../../core/types.js';
import { ByteReader } from '../bytes/byte-reader.js';
import { nameOf } from '../bytes/file-name.js';
import { loaded } from '../bytes/loaded.js';
import { supplyOf } from '../bytes/source.js';
import { warningsOf } from '../bytes/warnings.js';
import { quoted } from '../text/characters.js';
import { asUtf8 } from '../text/encoding.js';
import type { FileSource } from '../types.js';
import { choiceOf, choose } from './choose.js';
import { type ColmapCameras, type ColmapImage, colmapEntries, readColmapCameras, readColmapImages } from './colmap.js';
import { detect } from './detect.js';
import { documentEntries } from './documents.js';
import { type KittiFields, kittiEntries, readKitti } from './kitti.js';
import { addOnce, blameOf } from './lines.js';
import type { Blame, Entry, ReadCameraOptions, ReadCamerasOptions } from './types.js';
import { type Overrides, viewOf } from './view.js';

/**
 * Reads one camera from a file of KITTI, COLMAP, ROS, OpenCV, Kalibr, NeRF, Metashape or Open3D, or from camera JSON.
 * The format is told from the content. Give an array where a calibration is spread over files. `worldToCamera`,
 * `near` and `far` replace the file's. A calibrated camera has pixel centres on integers, whatever the format.
 * Rejects with a `ClipspaceError` that names the file and the line, or lists the cameras to choose from.
 */
export async function readCamera(
  source: FileSource | readonly FileSource[],
  options: ReadCameraOptions = {},
): Promise<View> {
  const overrides = overridesOf(options);
  const choice = choiceOf(options);
  const warn = warningsOf(options);
  const files = filesOf(source, options.name);
  const entries = await readEntries(files);
  const entry = choose([...entries.values()], choice, files.map(({ name }) => name).join(', '), warn);
  return viewOf(entry, overrides, warn);
}

/** As `readCamera`, but gives every camera by its name, in the file's order. `[...cameras.values()]` is one call.
 * A camera that its file has not placed is left out, with a warning. */
export async function readCameras(
  source: FileSource | readonly FileSource[],
  options: ReadCamerasOptions = {},
): Promise<Map<string, View>> {
  const overrides = overridesOf(options);
  const warn = warningsOf(options);
  for (const option of ['camera', 'photo'] as const) {
    if ((options as ReadCameraOptions)[option] === undefined) continue;
    warn(`${option} is not used: readCameras gives every camera, and readCamera chooses one`);
  }
  const entries = await readEntries(filesOf(source, options.name));
  // What holds for the whole file is said once.
  const warnings = new Set<string>();
  const views = new Map<string, View>();
  for (const [name, entry] of entries) {
    if (entry.unplaced && !overrides.calibration.worldToCamera) {
      warnings.add(leftOut(entry));
    } else
      views.set(
        name,
        viewOf(entry, overrides, (message) => warnings.add(message)),
      );
  }
  for (const message of warnings) warn(message);
  return views;
}

/** A camera file that has been parsed. */
export interface CameraSet {
  /** In the file's order, without the cameras that it has not placed. */
  readonly names: readonly string[];
  /** What `readCamera` would give with these options. It throws where that would reject. */
  view(options?: Omit<ReadCameraOptions, 'name'>): View;
}

/** Parses once, for cameras whose photos differ in size, or of which some may be unusable without spoiling the rest. */
export async function openCameras(
  source: FileSource | readonly FileSource[],
  options: Pick<ReadCameraOptions, 'name' | 'onWarning'> = {},
): Promise<CameraSet> {
  const files = filesOf(source, object(options, 'options').name);
  const warn = warningsOf(options);
  const entries = [...(await readEntries(files)).values()];
  for (const entry of entries) if (entry.unplaced) warn(leftOut(entry));
  return {
    names: entries.filter(({ unplaced }) => !unplaced).map(({ name }) => name),
    view(asked = {}): View {
      const [overrides, tell] = [overridesOf(asked), warningsOf(asked)];
      return viewOf(choose(entries, choiceOf(asked), files.map(({ name }) => name).join(', '), tell), overrides, tell);
    },
  };
}

function leftOut({ name, blame, unplaced }: Entry): string {
  return blame(`camera ${quoted(name)} is left out, since it ${unplaced}`).message;
}

/** Checked before the file is, so that a wrong option is not blamed on it. */
function overridesOf(options: ReadCamerasOptions): Overrides {
  const { width, height, worldToCamera, near, far, rectified } = object(options, 'options');
  if (rectified !== undefined && typeof rectified !== 'boolean')
    throw bad('rectified', `is ${describe(rectified)}; expected true or false`);
  const calibration: Overrides['calibration'] = {};
  if (worldToCamera !== undefined) calibration.worldToCamera = pose(worldToCamera, 'worldToCamera');
  if (near !== undefined) calibration.near = positive(near, 'near');
  if (far !== undefined) calibration.far = far === Infinity ? far : positive(far, 'far');
  if (near !== undefined && far !== undefined) distances(near, far);
  if (width === undefined && height === undefined) return { size: undefined, rectified, calibration };
  return { size: { width: whole(width, 'width', 1), height: whole(height, 'height', 1) }, rectified, calibration };
}

interface NamedSource {
  source: FileSource;
  name: string;
}

function filesOf(given: FileSource | readonly FileSource[], name: ReadCamerasOptions['name']): NamedSource[] {
  const sources: FileSource[] = Array.isArray(given) ? given : [given];
  if (sources.length === 0) throw invalid('source is an empty array; expected at least one file', 'source');
  const names: (string | undefined)[] = Array.isArray(name) ? name : sources.map(() => name);
  if (names.length !== sources.length) {
    throw bad('name', `has ${names.length} names; expected ${sources.length}, one for each source`);
  }
  return sources.map((source, i) => {
    const own = nameOf(source, names[i]);
    const shared = sources.length > 1 && !Array.isArray(name) && own !== (source as File | null)?.name;
    return { source, name: shared ? `${own}[${i}]` : own };
  });
}

async function readEntries(files: NamedSource[]): Promise<Map<string, Entry>> {
  const groups: Entry[][] = [];
  const kitti: KittiFields = new Map();
  let blameKitti: Blame | undefined;
  const cameras: ColmapCameras = new Map();
  const images = new Map<string, ColmapImage>();

  let ending = 'txt';

  const readers: ByteReader[] = [];
  try {
    // All are opened first, so that every stream is released when one file fails.
    for (const { source, name } of files) readers.push(new ByteReader(supplyOf(source), name));
    for (const file of readers) {
      const reader = await asUtf8(file);
      const kind = await detect(reader);
      if (kind === 'colmap-cameras') await readColmapCameras(reader, cameras);
      else if (kind === 'colmap-images') await readColmapImages(reader, images);
      else if (kind === 'colmap-cameras-binary' || kind === 'colmap-images-binary') {
        const { readBinaryCameras, readBinaryImages } = await loaded('clipspace', import('./colmap-binary.js'));
        await (kind === 'colmap-cameras-binary'
          ? readBinaryCameras(reader, cameras)
          : readBinaryImages(reader, images));
        ending = 'bin';
      } else if (kind === 'kitti') {
        await readKitti(reader, kitti);
        blameKitti ??= blameOf(reader, 1);
      } else groups.push(await documentEntries(reader, kind));
    }
  } finally {
    for (const reader of readers) reader.close();
  }

  groups.push(blameKitti ? kittiEntries(kitti, blameKitti) : [], colmapEntries(cameras, images, ending));
  const entries = new Map<string, Entry>();
  for (const entry of groups.flat()) addOnce(entries, entry.name, entry, 'camera', entry.blame);
  return entries;
}
