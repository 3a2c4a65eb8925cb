import { quaternionToMatrix } from '../../../camera/quaternion.js';
import { type ErrorCode, grouped } from '../../../core/errors.js';
import { LIMITS } from '../../bytes/limits.js';
import { decode, quoted } from '../../text/characters.js';
import { parseXml, type XmlElement } from '../../text/xml.js';
import { listed } from '../shared/warnings.js';
import type { Packing } from './bytestream.js';
import { Elements } from './elements.js';
import type { Pages } from './pages.js';

const CARTESIAN = ['cartesianX', 'cartesianY', 'cartesianZ'];
const SPHERICAL = ['sphericalRange', 'sphericalAzimuth', 'sphericalElevation'];
export const COLORS = ['colorRed', 'colorGreen', 'colorBlue'];

/** A number that each record has. */
export interface Field extends Packing {
  name: string;
}

export interface Scan {
  /** Its place among the file's scans, counted from 0. */
  index: number;
  /** What messages call it. */
  label: string;
  count: number;
  /** The logical offset of its section. */
  start: number;
  /** One for each bytestream, in order. Undefined for text. */
  fields: (Field | undefined)[];
  named: Map<string, Field>;
  /** The fields that give the position, and the one, which may be absent, that is 0 where it is valid. */
  axes: string[];
  stateField: string;
  isSpherical: boolean;
  pose?: Float64Array;
  /** The least and greatest value of each channel, where the file states them. */
  colorRanges?: number[][];
}

type Warn = (problem: string) => void;

/** The scans that have points, from the XML that starts at `xmlStart`. */
export async function describeScans(bytes: Uint8Array, pages: Pages, xmlStart: number, warn: Warn): Promise<Scan[]> {
  const fail = (problem: string, line: number, code?: ErrorCode): Error =>
    pages.error(`line ${grouped(line)} of the XML: ${problem}`, xmlStart, code);
  const limits = { characters: LIMITS.scanXmlBytes, nodes: LIMITS.scanXmlNodes, depth: LIMITS.scanXmlDepth };
  // Some writers count the zeros that pad the XML in its length.
  let end = bytes.length;
  while (bytes[end - 1] === 0) end--;
  const root = await parseXml(decode(bytes.subarray(0, end)), limits, fail);
  const xml = new Elements(fail);
  if (root.name !== 'e57Root') throw xml.error(root, 'should be "e57Root"');

  const pictures = xml.find(root, 'images2D')?.children.length;
  if (pictures) warn(`${pictures === 1 ? 'its picture is' : `its ${grouped(pictures)} pictures are`} not read`);
  const scans: Scan[] = [];
  const texts = new Set<string>();
  const unturned: string[] = [];
  for (const [index, element] of (xml.find(root, 'data3D')?.children ?? []).entries()) {
    const name = xml.find(element, 'name')?.text.trim();
    const label = `scan ${grouped(index)}${name ? ` (${quoted(name)})` : ''}`;
    const points = xml.child(element, 'points');
    const count = xml.size(points, 'recordCount');
    if (count === 0) continue;
    const start = pages.locate(xml.size(points, 'fileOffset'), 32, `${label}: the section of points`, xmlStart);
    const records = recordsOf(xml, element, points, texts);
    const pose = poseOf(xml, xml.find(element, 'pose'), () => unturned.push(label));
    scans.push({ index, label, count, start, pose, ...records });
  }
  if (texts.size > 0) warn(`fields of text are not read: ${listed([...texts].map(quoted))}`);
  if (unturned.length > 0) {
    warn(
      `the rotation of ${listed(unturned)} is not a unit quaternion; it is normalised, or left out if it is all zeros`,
    );
  }
  return scans;
}

type Records = Omit<Scan, 'index' | 'label' | 'count' | 'start' | 'pose'>;

function recordsOf(xml: Elements, scan: XmlElement, points: XmlElement, texts: Set<string>): Records {
  for (const codec of xml.find(points, 'codecs')?.children ?? []) {
    const other = codec.children.find(({ name }) => name !== 'inputs' && name !== 'bitPackCodec');
    if (other) throw xml.error(other, 'is a codec that is not read; expected "bitPackCodec"');
  }
  const prototype = xml.child(points, 'prototype');
  const named = new Map<string, Field>();
  const elements = new Map<string, XmlElement>();
  const fields: Scan['fields'] = [];
  // Bytestreams are numbered by a walk of the prototype, depth first.
  const walk = (parent: XmlElement, path: string): void => {
    for (const [i, element] of parent.children.entries()) {
      const name = path + (parent.attributes.get('type') === 'Vector' ? i : element.name);
      const type = element.attributes.get('type');
      if (type === 'Structure' || type === 'Vector') {
        walk(element, `${name}/`);
        continue;
      }
      if (elements.has(name)) throw xml.error(element, 'is there twice');
      if (fields.length === LIMITS.fields) {
        throw xml.error(prototype, `has over the limit of ${grouped(LIMITS.fields)} fields`, 'limit-exceeded');
      }
      const field = type === 'String' ? undefined : { name, ...xml.packing(element) };
      fields.push(field);
      elements.set(name, element);
      if (field) named.set(name, field);
      else texts.add(name);
    }
  };
  walk(prototype, '');
  const axes = [CARTESIAN, SPHERICAL].find((names) => names.every((name) => named.has(name)));
  if (!axes)
    throw xml.error(prototype, `has neither all of ${CARTESIAN.join(', ')} nor all of ${SPHERICAL.join(', ')}`);
  const isSpherical = axes === SPHERICAL;
  const stateField = isSpherical ? 'sphericalInvalidState' : 'cartesianInvalidState';
  const ranges = COLORS.flatMap((name) => {
    const element = named.has(name) && elements.get(name);
    const range = element && colorRangeOf(xml, xml.find(scan, 'colorLimits'), element);
    return range ? [range] : [];
  });
  return { fields, named, axes, isSpherical, stateField, colorRanges: ranges.length === 3 ? ranges : undefined };
}

/** The scan's limits for a channel, or else the field's own. A range as wide as its type says nothing. */
function colorRangeOf(xml: Elements, limits: XmlElement | undefined, field: XmlElement): number[] | undefined {
  const stated = ['Minimum', 'Maximum'].map((end) => {
    const element = limits && xml.find(limits, field.name + end);
    return element ? xml.number(element) : Number.NaN;
  });
  return [stated, xml.range(field)].find(([least, most]) => most > least && most - least < 2 ** 32);
}

/** The rotation and then the translation, either of which may be absent. */
function poseOf(xml: Elements, pose: XmlElement | undefined, doubt: () => void): Float64Array | undefined {
  if (!pose) return undefined;
  const numbers = (name: string, parts: string): number[] | undefined => {
    const element = xml.find(pose, name);
    return element && Array.from(parts, (part) => xml.number(xml.child(element, part)));
  };
  const none = [0, 0, 0, 1];
  const rotation = numbers('rotation', 'xyzw') ?? none;
  const length = Math.hypot(...rotation);
  if (Math.abs(length - 1) > 1e-3) doubt();
  const matrix = quaternionToMatrix(length > 0 && length < Infinity ? rotation : none);
  matrix.set(numbers('translation', 'xyz') ?? [], 12);
  return matrix;
}
