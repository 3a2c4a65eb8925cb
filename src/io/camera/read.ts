import { distances, pose } from '../../camera/check.js';
import { object, positive, whole } from '../../core/check.js';
import { bad, invalid } from '../../core/errors.js';
import type { View } from '../../core/types.js';
import { ByteReader } from '../bytes/byte-reader.js';
import { nameOf } from '../bytes/file-name.js';
import { supplyOf } from '../bytes/source.js';
import { warningsOf } from '../bytes/warnings.js';
import { asUtf8 } from '../text/encoding.js';
import type { FileSource } from '../types.js';
import { choiceOf, choose } from './choose.js';
import { type ColmapCameras, type ColmapImage, colmapEntries, readColmapCameras, readColmapImages } from './colmap.js';
import { detect, KNOWN } from './detect.js';
import type { Field } from './field.js';
import { type KittiFields, kittiEntries, readKitti } from './kitti.js';
import { addOnce, blameOf } from './lines.js';
import { rigEntries, rigOf } from './mmdetection.js';
import { FORMAT, nativeEntries } from './native.js';
import { CAMERA_MATRIX_KEYS, openCvEntry } from './opencv.js';
import { parseJson } from './parse-json.js';
import { parseYaml } from './parse-yaml.js';
import type { Blame, Entry, ReadCameraOptions, ReadCamerasOptions } from './types.js';
import { type Overrides, viewOf } from './view.js';

/**
 * Reads one camera from KITTI calibration, a COLMAP text model, ROS or OpenCV YAML, or camera JSON. The format is
 * told from the content. Give an array where a calibration is spread over files, as COLMAP's is. `worldToCamera`,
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

/** As `readCamera`, but gives every camera by its name, in the file's order. `[...cameras.values()]` is one call. */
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
  return new Map(Array.from(entries, ([name, entry]) => [name, viewOf(entry, overrides, warn)]));
}

/** Checked before the file is, so that a wrong option is not blamed on it. */
function overridesOf(options: ReadCamerasOptions): Overrides {
  const { width, height, worldToCamera, near, far } = object(options, 'options');
  const calibration: Overrides['calibration'] = {};
  if (worldToCamera !== undefined) calibration.worldToCamera = pose(worldToCamera, 'worldToCamera');
  if (near !== undefined) calibration.near = positive(near, 'near');
  if (far !== undefined) calibration.far = far === Infinity ? far : positive(far, 'far');
  if (near !== undefined && far !== undefined) distances(near, far);
  if (width === undefined && height === undefined) return { size: undefined, calibration };
  return { size: { width: whole(width, 'width', 1), height: whole(height, 'height', 1) }, calibration };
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

function treeEntries(root: Field): Entry[] {
  if (root.find('format')?.value === FORMAT || (root.find('version') && root.find('cameras')))
    return nativeEntries(root);
  if (root.find(...CAMERA_MATRIX_KEYS)) return [openCvEntry(root)];
  const rig = rigOf(root);
  if (rig) return rigEntries(rig);
  throw root.blame(`there is no camera_matrix, cam2img or "format": "${FORMAT}"; expected ${KNOWN}`);
}

async function readEntries(files: NamedSource[]): Promise<Map<string, Entry>> {
  const groups: Entry[][] = [];
  const kitti: KittiFields = new Map();
  let blameKitti: Blame | undefined;
  const cameras: ColmapCameras = new Map();
  const images = new Map<string, ColmapImage>();

  const readers: ByteReader[] = [];
  try {
    // All are opened first, so that every stream is released when one file fails.
    for (const { source, name } of files) readers.push(new ByteReader(supplyOf(source), name));
    for (const file of readers) {
      const reader = await asUtf8(file);
      const kind = await detect(reader);
      if (kind === 'colmap-cameras') await readColmapCameras(reader, cameras);
      else if (kind === 'colmap-images') await readColmapImages(reader, images);
      else if (kind === 'kitti') {
        await readKitti(reader, kitti);
        blameKitti ??= blameOf(reader, 1);
      } else groups.push(treeEntries(await (kind === 'json' ? parseJson : parseYaml)(reader)));
    }
  } finally {
    for (const reader of readers) reader.close();
  }

  groups.push(blameKitti ? kittiEntries(kitti, blameKitti) : [], colmapEntries(cameras, images));
  const entries = new Map<string, Entry>();
  for (const entry of groups.flat()) addOnce(entries, entry.name, entry, 'camera', entry.blame);
  return entries;
}
