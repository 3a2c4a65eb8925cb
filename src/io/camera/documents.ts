// The formats that are a JSON, YAML or XML document: how each is known, and where its reader is.
import type { ByteReader } from '../bytes/byte-reader.js';
import { loaded } from '../bytes/loaded.js';
import { quoted } from '../text/characters.js';
import { parseXml } from '../text/xml.js';
import { KNOWN } from './detect.js';
import { type Field, wholeText } from './field.js';
import { CAMERA_LIMITS } from './limits.js';
import { rigEntries, rigOf } from './mmdetection.js';
import { FORMAT, nativeEntries } from './native.js';
import { isOpenCv, openCvEntry } from './opencv.js';
import { parseJson } from './parse-json.js';
import { parseYaml } from './parse-yaml.js';
import type { Entry } from './types.js';

interface Format {
  matches(root: Field): unknown;
  read(root: Field): Entry[] | Promise<Entry[]>;
}

function whenMet(load: () => Promise<{ entriesOf(root: Field): Entry[] }>): Format['read'] {
  return async (root) => (await loaded('clipspace', load())).entriesOf(root);
}

function hasFrames(root: Field): boolean {
  const frames = root.find('frames')?.value;
  return Array.isArray(frames) && frames.some((frame) => frame.find('transform_matrix', 'file_path'));
}

function hasChain({ value }: Field): boolean {
  return value instanceof Map && [...value].some(([key, camera]) => /^cam\d+$/.test(key) && camera.find('intrinsics'));
}

/** The first that matches is taken. */
const FORMATS: Format[] = [
  {
    matches: (root) => root.find('format')?.value === FORMAT || (root.find('version') && root.find('cameras')),
    read: nativeEntries,
  },
  { matches: isOpenCv, read: (root) => [openCvEntry(root)] },
  { matches: rigOf, read: rigEntries },
  { matches: hasFrames, read: whenMet(() => import('./nerf.js')) },
  { matches: hasChain, read: whenMet(() => import('./kalibr.js')) },
  { matches: (root) => root.find('projection_parameters'), read: whenMet(() => import('./kitti-360.js')) },
  { matches: (root) => root.find('class_name', 'intrinsic_matrix'), read: whenMet(() => import('./open3d.js')) },
];

function treeEntries(root: Field): Entry[] | Promise<Entry[]> {
  const format = FORMATS.find(({ matches }) => matches(root));
  if (format) return format.read(root);
  throw root.blame(`there is no camera_matrix, cam2img, frames, cam0 or "format": "${FORMAT}"; expected ${KNOWN}`);
}

async function xmlEntries(reader: ByteReader): Promise<Entry[]> {
  const { xmlBytes, xmlNodes, nesting } = CAMERA_LIMITS;
  // An editor may have put blank lines above the declaration, which XML forbids.
  const text = (await wholeText(reader, xmlBytes, 'XML')).replace(/^(\s+)<\?xml.*?\?>/, '$1');
  const limits = { characters: xmlBytes, nodes: xmlNodes, depth: nesting };
  const root = await parseXml(text, limits, (problem, line, code) => reader.lineError(problem, line, code));
  if (root.name === 'opencv_storage') {
    return treeEntries((await loaded('clipspace', import('./opencv-xml.js'))).storageOf(root, reader));
  }
  if (['document', 'chunk', 'calibration'].includes(root.name)) {
    return (await loaded('clipspace', import('./metashape.js'))).entriesOf(root, reader);
  }
  const expected = "OpenCV's opencv_storage, or Metashape's document or calibration";
  throw reader.lineError(`the XML's root is ${quoted(root.name)}; expected ${expected}`, root.line);
}

export async function documentEntries(reader: ByteReader, syntax: 'json' | 'yaml' | 'xml'): Promise<Entry[]> {
  const parse = syntax === 'json' ? parseJson : parseYaml;
  const entries = await (syntax === 'xml' ? xmlEntries(reader) : treeEntries(await parse(reader)));
  if (entries.length > 0) return entries;
  throw reader.lineError('the file holds no camera', 1);
}
