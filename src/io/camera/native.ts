// The library's own camera file. docs/calibration.md is its specification, and version 1 stays readable for good.
import { type CalibratedOptions, calibratedView } from '../../camera/calibrated.js';
import { atMost, describe, object, typeOf } from '../../core/check.js';
import { depthFallsFromEye } from '../../core/depth.js';
import { bad, ClipspaceError, invalid } from '../../core/errors.js';
import type { View } from '../../core/types.js';
import { checkView } from '../../core/view.js';
import { quoted } from '../text/characters.js';
import { utf8 } from '../write/bytes.js';
import type { Field } from './field.js';
import { CAMERA_LIMITS } from './limits.js';
import type { Calibration, Entry } from './types.js';

export const FORMAT = 'clipspace-camera';
const LENSES_OF_VERSION_1 = ['brown-conrady', 'fisheye'];
/** Version 2 adds `reversedDepth`, more lenses, and skew with a lens. */
const VERSIONS = [1, 2];
const DEFAULT_NAME = 'camera';
const LONGEST_NAME = 4096;

/** What a field holds. Ranges and lengths are left to the checks on any camera. */
type Shape = 'number' | 'word' | 'flag' | [Shape] | { [key: string]: Shape };

const each = (shape: Shape, ...keys: string[]): Record<string, Shape> =>
  Object.fromEntries(keys.map((key) => [key, shape]));

const LENS: Record<string, Shape> = { model: 'word', coefficients: ['number'] };
const VIEW: Record<string, Shape> = {
  matrix: ['number'],
  viewport: { ...each('number', 'x', 'y', 'width', 'height', 'minDepth', 'maxDepth'), origin: 'word' },
  depthRange: 'word',
  reversedDepth: 'flag',
  clipPlanes: [['number']],
  range: each('number', 'first', 'count'),
  lens: { ...LENS, ...each('number', 'fx', 'fy', 'cx', 'cy', 'skew') },
};
const CALIBRATED: Record<string, Shape> = {
  ...each('number', 'width', 'height', 'fx', 'fy', 'cx', 'cy', 'skew'),
  projection: [['number']],
  worldToCamera: ['number'],
  lens: LENS,
  ...each('number', 'near', 'far'),
};

export function isView(camera: Calibration | View): camera is View {
  return 'matrix' in camera || 'viewport' in camera;
}

function checkKeys(field: Field, known: string[]): void {
  for (const [key, member] of field.members()) {
    if (!known.includes(key)) throw member.blame(`${quoted(key)} is not a field; expected one of ${known.join(', ')}`);
  }
}

function fromField(field: Field, shape: Shape, alsoKnown: string[] = []): unknown {
  if (shape === 'number') return field.value === 'Infinity' ? Infinity : field.number();
  if (shape === 'flag') {
    if (typeof field.value === 'boolean') return field.value;
    throw field.unexpected('true or false');
  }
  if (shape === 'word') {
    if (/^[\w -]{0,40}$/.test(field.text())) return field.value;
    throw field.unexpected('a keyword');
  }
  if (Array.isArray(shape)) return field.list().map((item) => fromField(item, shape[0]));
  checkKeys(field, [...alsoKnown, ...Object.keys(shape)]);
  const members = [...field.members()].filter(([key]) => key in shape);
  return Object.fromEntries(members.map(([key, member]) => [key, fromField(member, shape[key])]));
}

export function nativeEntries(root: Field): Entry[] {
  // The version comes first: a later one may have fields that this one lacks.
  const version = root.find('version');
  if (version && !VERSIONS.includes(version.value as number)) {
    const later = typeof version.value === 'number' && version.value > Math.max(...VERSIONS);
    throw version.unexpected(
      `${VERSIONS.join(' or ')}${later ? ', so the file needs a later release of clipspace' : ''}`,
    );
  }
  checkKeys(root, ['format', 'version', 'cameras']);
  if (root.get('format').value !== FORMAT) throw root.get('format').unexpected(`"${FORMAT}"`);
  root.get('version');
  const cameras = root.get('cameras').list();
  if (cameras.length === 0) throw root.get('cameras').blame('the list of cameras is empty');
  return cameras.map((field) => {
    const camera = fromField(field, field.find('matrix', 'viewport') ? VIEW : CALIBRATED, ['name']);
    const stated = field.find('reversedDepth');
    if (stated && version?.value === 1) throw stated.blame('version 1 has no "reversedDepth"; set "version" to 2');
    const name = cameras.length === 1 && !field.find('name') ? DEFAULT_NAME : field.get('name').text();
    return { name, blame: field.blame, camera: () => camera as Calibration | View };
  });
}

/** Text with a line for each member of an object, and for each row of a list of lists. */
function toText(value: unknown, shape: Shape, indent: string): string {
  if (typeof shape === 'string') return JSON.stringify(value === Infinity ? 'Infinity' : value);
  const inner = `${indent}  `;
  if (Array.isArray(shape)) {
    const items = Array.from(value as ArrayLike<unknown>, (item) => toText(item, shape[0], inner));
    const flat = shape[0] === 'number' || items.length === 0;
    return flat ? `[${items.join(', ')}]` : `[\n${inner}${items.join(`,\n${inner}`)}\n${indent}]`;
  }
  const members = Object.keys(shape).flatMap((key) => {
    const member = (value as Record<string, unknown>)[key];
    return member === undefined ? [] : [`${inner}"${key}": ${toText(member, shape[key], inner)}`];
  });
  return `{\n${members.join(',\n')}\n${indent}}`;
}

function checkCamera(name: string, camera: View | CalibratedOptions): void {
  if (typeof name !== 'string' || JSON.stringify(name).length > LONGEST_NAME) {
    throw invalid(
      `a camera's name is ${describe(name).slice(0, 40)}; expected a string of at most ${LONGEST_NAME}`,
      'cameras',
    );
  }
  try {
    for (const key of ['instances', 'region']) {
      if (Reflect.get(object(camera, 'the value'), key) === undefined) continue;
      throw bad(`view.${key}`, 'belongs to a scene, and a camera file cannot hold it; leave it out');
    }
    if (isView(camera)) checkView(camera as View);
    else calibratedView(camera as CalibratedOptions);
  } catch (error) {
    if (!(error instanceof ClipspaceError)) throw error;
    throw new ClipspaceError(error.code, `camera ${quoted(name)}: ${error.message}`, { field: error.field });
  }
}

/**
 * Whether a camera has a lens that version 1 lacks, or a view would change if its `reversedDepth` were left out. The engine then takes it for false, while `pickRay`
 * and the command go by the way that depth runs from the eye, so false can go unsaid only where those agree.
 */
function needsVersion2(camera: View | CalibratedOptions): boolean {
  const { lens } = isView(camera) ? camera : calibratedView(camera);
  if (lens && (lens.skew !== undefined || lens.coefficients?.length > 8 || !LENSES_OF_VERSION_1.includes(lens.model)))
    return true;
  if (!isView(camera) || camera.reversedDepth === undefined) return false;
  return camera.reversedDepth || depthFallsFromEye(checkView(camera));
}

function cameraText(name: string, camera: View | CalibratedOptions, version: number): string {
  const fields = { ...camera, name, ...(version === 1 && { reversedDepth: undefined }) };
  return toText(fields, { name: 'word', ...(isView(camera) ? VIEW : CALIBRATED) }, '    ');
}

/**
 * One camera, or a `Map` of them by name, as the JSON that `readCamera` reads. A camera is a `View`, or what
 * `calibratedView` takes. Every number reads back exactly. The file has version 1 unless a view needs its
 * `reversedDepth` stated.
 */
export async function writeCamera(
  cameras: View | CalibratedOptions | ReadonlyMap<string, View | CalibratedOptions>,
): Promise<Uint8Array<ArrayBuffer>> {
  if (Array.isArray(cameras)) throw bad('cameras', 'is an Array; expected one camera, or a Map of them by name');
  type Named = [string, View | CalibratedOptions];
  const named = (typeOf(cameras) === 'Map' ? [...(cameras as Iterable<Named>)] : [[DEFAULT_NAME, cameras]]) as Named[];
  if (named.length === 0) throw bad('cameras', 'is an empty Map; expected at least one camera');
  for (const [name, camera] of named) checkCamera(name, camera);
  const version = named.some(([, camera]) => needsVersion2(camera)) ? 2 : 1;
  const list = named.map(([name, camera]) => cameraText(name, camera, version)).join(',\n    ');
  const file = utf8(`{\n  "format": "${FORMAT}",\n  "version": ${version},\n  "cameras": [\n    ${list}\n  ]\n}\n`);
  atMost(file.length, CAMERA_LIMITS.jsonBytes, 'cameras', "the camera file's size in bytes");
  return file;
}
