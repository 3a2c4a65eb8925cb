// Agisoft Metashape's XML: the cameras that a chunk exports, or one calibration.
import { fromRowMajor, identity, multiply, scaling, translation } from '../../camera/mat4.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { quoted } from '../text/characters.js';
import type { XmlElement } from '../text/xml.js';
import { brownConrady, panorama } from './lenses.js';
import { blameOf, fieldsOf, numberOf } from './lines.js';
import { affineOf, worldToCameraOf } from './matrices.js';
import type { Blame, Calibration, Entry } from './types.js';

const FISHEYES = ['fisheye', 'equidistant_fisheye'];
const TERMS = ['k1', 'k2', 'k3', 'k4', 'p1', 'p2', 'p3', 'p4'];
/** A coordinate system on the Earth, as against a local one. */
const ON_EARTH = /^\s*(PROJ|GEOG|COMPD_|COMPOUND)CR?S\b/;

/** An element, with getters that name its line when they refuse. */
class Tag {
  readonly element: XmlElement;
  readonly blame: Blame;
  private readonly reader: ByteReader;

  constructor(element: XmlElement, reader: ByteReader) {
    this.element = element;
    this.reader = reader;
    this.blame = blameOf(reader, element.line);
  }

  /** What lies at the end of a path of names. */
  all(name: string, ...rest: string[]): Tag[] {
    const tags = this.element.children
      .filter((child) => child.name === name)
      .map((child) => new Tag(child, this.reader));
    return rest.length === 0 ? tags : tags.flatMap((tag) => tag.all(rest[0], ...rest.slice(1)));
  }

  find(name: string): Tag | undefined {
    const [first, second] = this.all(name);
    if (second) throw second.blame(`<${name}> appears twice`);
    return first;
  }

  get(name: string): Tag {
    const tag = this.find(name);
    if (tag) return tag;
    throw this.blame(`<${name}> is missing`);
  }

  attribute(name: string): string | undefined {
    return this.element.attributes.get(name);
  }

  numbers(length: number): number[] {
    const words = fieldsOf(this.element.text, length).filter(Boolean);
    if (words.length === length) return words.map((word) => numberOf(word, this.blame));
    const found = words.length > length ? 'too many' : words.length;
    throw this.blame(`<${this.element.name}> has ${found} numbers; expected ${length}`);
  }

  /** Metashape leaves out a term that is 0. */
  term(name: string): number {
    return this.find(name)?.numbers(1)[0] ?? 0;
  }

  remark(problem: string): string {
    return this.blame(problem).message;
  }
}

function calibrationOf(tag: Tag): Calibration {
  const resolution = tag.find('resolution');
  const [width, height] = ['width', 'height'].map((side) =>
    resolution ? numberOf(resolution.attribute(side) ?? '', resolution.blame) : tag.get(side).numbers(1)[0],
  );
  const type = tag.attribute('type') ?? tag.find('projection')?.element.text.trim() ?? 'frame';
  if (type === 'spherical') return { width, height, ...panorama(width, width / 2), cy: height / 2 - 0.5 };
  const fisheye = FISHEYES.includes(type);
  if (!fisheye && type !== 'frame') {
    throw tag.blame(`the camera type ${quoted(type)} is not supported; expected frame, fisheye or spherical`);
  }
  if (tag.element.name === 'sensor') throw tag.blame('the sensor has no <calibration>');

  const [k1, k2, k3, k4, p1, p2] = TERMS.map((name) => tag.term(name));
  const beyond = (fisheye ? ['p1', 'p2'] : ['k4', ...(p1 || p2 ? ['p3', 'p4'] : [])]).find((name) => tag.term(name));
  if (beyond) {
    const remedy = 'optimize the cameras without it, or export undistorted photos';
    throw tag.get(beyond).blame(`a ${type} camera with ${beyond} is not supported; ${remedy}`);
  }
  const old = tag.find('fx') !== undefined;
  const lens: Calibration['lens'] = fisheye
    ? { model: 'fisheye', coefficients: [k1, k2, k3, k4] }
    : brownConrady(old ? [k1, k2, p1, p2, k3] : [k1, k2, p2, p1, k3]);
  // Pixel centres are on halves.
  if (old) {
    const [fx, fy, cx, cy] = ['fx', 'fy', 'cx', 'cy'].map((name) => tag.get(name).numbers(1)[0]);
    return { width, height, fx, fy, cx: cx - 0.5, cy: cy - 0.5, skew: tag.term('skew'), lens };
  }
  const [f] = tag.get('f').numbers(1);
  const [cx, cy] = [width / 2 + tag.term('cx') - 0.5, height / 2 + tag.term('cy') - 0.5];
  return { width, height, fx: f + tag.term('b1'), fy: f, cx, cy, skew: tag.term('b2'), lens };
}

function doubtsOf(calibration: Tag): string[] {
  const doubts = calibration.all('corrections').map((tag) => tag.remark('the additional corrections are not used'));
  if (calibration.find('fx') && calibration.term('p1') !== calibration.term('p2')) {
    const order =
      "p1 and p2 are taken in OpenCV's order, as Agisoft Lens defined them beside fx; later releases swap them";
    doubts.push(calibration.remark(order));
  }
  return doubts;
}

/** A chunk's or a component's rotation, translation and scale. */
function placeOf(transform: Tag | undefined): Float64Array {
  if (!transform) return identity();
  if (transform.element.children.length === 0 && transform.element.text.trim()) return matrixOf(transform);
  const [scale] = transform.find('scale')?.numbers(1) ?? [1];
  const turn = fromRowMajor(transform.find('rotation')?.numbers(9) ?? []);
  const shift = translation(transform.find('translation')?.numbers(3) ?? [0, 0, 0]);
  return multiply(shift, multiply(turn, scaling([scale, scale, scale])));
}

function matrixOf(transform: Tag): Float64Array {
  return affineOf(transform.numbers(16), '<transform>', transform.blame);
}

/** Many cameras share a sensor or a component, which is worked out once, and only when one of them is asked for. */
function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function sensorOf(sensor: Tag): () => { calibration: Calibration; doubts: string[] } {
  return once(() => {
    const all = sensor.all('calibration');
    const tag = all.find((each) => each.attribute('class') === 'adjusted') ?? all[0] ?? sensor;
    return { calibration: calibrationOf(tag), doubts: doubtsOf(tag) };
  });
}

function chunkEntries(chunk: Tag): Entry[] {
  const byId = <T>(tags: Tag[], make: (tag: Tag) => T): Map<string | undefined, T> =>
    new Map(tags.map((tag) => [tag.attribute('id'), make(tag)]));
  const sensors = byId(chunk.all('sensors', 'sensor'), sensorOf);
  const chunkPlace = once(() => placeOf(chunk.find('transform')));
  const places = byId(chunk.all('components', 'component'), (component) =>
    once(() => (component.find('transform') ? placeOf(component.find('transform')) : chunkPlace())),
  );
  const geocentric = chunk
    .all('reference')
    .filter(({ element }) => ON_EARTH.test(element.text))
    .slice(0, 1)
    .map((tag) =>
      tag.remark("the chunk's coordinate system is not used: the points are taken to be geocentric (ECEF)"),
    );

  const cameras = [...chunk.all('cameras', 'camera'), ...chunk.all('cameras', 'group', 'camera')];
  return cameras
    .sort((a, b) => a.element.line - b.element.line)
    .map((tag): Entry => {
      const name = tag.attribute('label') ?? tag.attribute('id') ?? 'camera';
      const transform = tag.find('transform');
      const sensor = (): ReturnType<ReturnType<typeof sensorOf>> => {
        const id = tag.attribute('sensor_id');
        const found = sensors.get(id);
        if (found) return found();
        throw tag.blame(`the camera needs sensor ${quoted(id ?? '')}, which the chunk does not have`);
      };
      return {
        name,
        blame: tag.blame,
        unplaced: transform ? undefined : 'is not aligned: it has no <transform>',
        camera: () => {
          const place = places.get(tag.attribute('component_id')) ?? chunkPlace;
          const worldToCamera = transform && worldToCameraOf(multiply(place(), matrixOf(transform)), transform.blame);
          return { ...sensor().calibration, worldToCamera };
        },
        unread: (posed) => [
          ...sensor().doubts,
          ...(posed ? [] : geocentric),
          ...tag.all('rolling_shutter').map((each) => each.remark('the rolling shutter is not used')),
        ],
      };
    });
}

/** A camera for each photo, under its label. Labels need not differ, so those that repeat are numbered. */
export function entriesOf(element: XmlElement, reader: ByteReader): Entry[] {
  const root = new Tag(element, reader);
  if (element.name === 'calibration') {
    return [{ name: 'camera', blame: root.blame, camera: () => calibrationOf(root), unread: () => doubtsOf(root) }];
  }
  const chunks = element.name === 'chunk' ? [root] : [...root.all('chunk'), ...root.all('chunks', 'chunk')];
  const entries = chunks.flatMap(chunkEntries);
  const [totals, seen] = [new Map<string, number>(), new Map<string, number>()];
  for (const { name } of entries) totals.set(name, (totals.get(name) ?? 0) + 1);
  return entries.map((entry) => {
    if (totals.get(entry.name) === 1) return entry;
    seen.set(entry.name, (seen.get(entry.name) ?? 0) + 1);
    return { ...entry, name: `${entry.name}#${seen.get(entry.name)}` };
  });
}
