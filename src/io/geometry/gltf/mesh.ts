import { grouped } from '../../../core/errors.js';
import type { AttributeArray } from '../../types.js';
import { badIndex, isIndex, Strips } from '../shared/faces.js';
import { type Accessor, accessorOf, type Shape } from './accessor.js';
import type { Buffers } from './buffers.js';
import type { Draco } from './draco.js';
import type { Entry } from './entry.js';

const POINTS = 0;
const TRIANGLES = 4;
const STRIP = 5;
const FAN = 6;

/** The primitives of a mesh that share their vertices. */
export interface Part {
  positions: Accessor;
  color?: Accessor;
  /** The attributes of its first primitive, which name any joints and weights. */
  attributes: Entry;
  attribute(name: string, shapes: Shape[]): Promise<Accessor>;
  surfaces: Surface[];
}

/** A primitive that has triangles. */
interface Surface {
  entry: Entry;
  mode: number;
  indices?: Pick<Accessor, 'count' | 'read'>;
}

/** A part's arrays, in the mesh's own space. */
export interface PartData {
  positions: AttributeArray;
  color?: Uint8Array;
  triangles: Uint32Array[];
}

/** Checks a mesh and unpacks it, without reading its arrays. Points and lines give vertices only. */
export async function partsOf(
  mesh: Entry,
  buffers: Buffers,
  draco: Draco,
  warn: (problem: string) => void,
): Promise<Part[]> {
  const parts = new Map<string, Part>();
  for (const entry of mesh.objects('primitives')) {
    const attributes = entry.object('attributes');
    if (!attributes.has('POSITION')) continue;
    const packed = await draco.meshOf(entry);
    const attribute: Part['attribute'] = (name, shapes) =>
      accessorOf(attributes, name, shapes, buffers, packed?.attributes.get(name));
    const positions = await attribute('POSITION', ['VEC3']);
    const promised = attributes.link('POSITION', 'accessors').whole('count');
    if (promised !== positions.count) {
      warn(
        `${positions.path} promises ${grouped(promised)} vertices; the ${grouped(positions.count)} of its Draco data are read`,
      );
    }
    const color = attributes.has('COLOR_0') ? await attribute('COLOR_0', ['VEC3', 'VEC4']) : undefined;
    if (color && color.count !== positions.count) throw attributes.error('COLOR_0', 'differs from POSITION in count');

    const key = `${packed?.key} ${positions.path} ${color?.path} ${['JOINTS_0', 'WEIGHTS_0'].map((name) => attributes.has(name) && attributes.whole(name))}`;
    const part = parts.get(key) ?? { positions, color, attributes, attribute, surfaces: [] };
    parts.set(key, part);
    const mode = entry.whole('mode', TRIANGLES);
    if (mode > FAN) throw entry.error('mode', `is ${mode}; expected 0 to ${FAN}`);
    if (mode > POINTS && mode < TRIANGLES) warn('lines give their vertices only');
    if (mode < TRIANGLES) continue;
    if (packed) {
      // Draco keeps a list of triangles, even of what was a strip.
      const { triangles } = packed;
      part.surfaces.push({ entry, mode: TRIANGLES, indices: { count: triangles.length, read: () => triangles } });
    } else {
      const indices = entry.has('indices') ? await accessorOf(entry, 'indices', ['SCALAR'], buffers) : undefined;
      part.surfaces.push({ entry, mode, indices });
    }
  }
  return [...parts.values()];
}

/** The most corners that each surface's triangles can have. */
export function cornerCounts({ positions, surfaces }: Part): number[] {
  return surfaces.map(({ mode, indices }) => (indices ?? positions).count * (mode === TRIANGLES ? 1 : 3));
}

export function readPart({ positions, color, surfaces }: Part): PartData {
  return {
    positions: positions.read(),
    color: color && readColor(color),
    triangles: surfaces.map((surface) => readTriangles(surface, positions.count)),
  };
}

function readColor({ count, width, full, read }: Accessor): Uint8Array {
  const values = read();
  const color = new Uint8ClampedArray(3 * count);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < 3; k++) color[3 * i + k] = (values[width * i + k] * 255) / full;
  }
  return new Uint8Array(color.buffer);
}

function readTriangles({ entry, mode, indices }: Surface, vertexCount: number): Uint32Array {
  const list = indices?.read() ?? new Uint32Array(vertexCount).map((_, i) => i);
  for (let i = 0; i < list.length; i++) {
    if (!isIndex(list[i], vertexCount)) throw entry.fail(`in ${entry.path}, ${badIndex(list[i], vertexCount)}`);
  }
  if (mode === TRIANGLES) {
    if (list.length % 3 !== 0) throw entry.fail(`${entry.path} has ${list.length} corners; expected a multiple of 3`);
    return list instanceof Uint32Array ? list : new Uint32Array(list);
  }
  if (mode === STRIP) {
    const strips = new Strips(vertexCount, entry.fail);
    for (let i = 0; i < list.length; i++) strips.add(list[i]);
    return strips.take()?.corners ?? new Uint32Array(0);
  }
  const fan = new Uint32Array(3 * Math.max(list.length - 2, 0));
  return fan.map((_, i) => list[i % 3 === 0 ? 0 : Math.floor(i / 3) + (i % 3)]);
}
