import type { AttributeArray } from '../../types.js';
import { badIndex, isIndex, Strips } from '../shared/faces.js';
import { type Accessor, accessorOf } from './accessor.js';
import type { Entry } from './entry.js';

const POINTS = 0;
const TRIANGLES = 4;
const STRIP = 5;
const FAN = 6;

export const DRACO = 'KHR_draco_mesh_compression';

/** The primitives of a mesh that share their vertices. */
export interface Part {
  positions: Accessor;
  color?: Accessor;
  /** The attributes of its first primitive, which name any joints and weights. */
  attributes: Entry;
  surfaces: Surface[];
}

/** A primitive that has triangles. */
interface Surface {
  entry: Entry;
  mode: number;
  indices?: Accessor;
}

/** A part's arrays, in the mesh's own space. */
export interface PartData {
  positions: AttributeArray;
  color?: Uint8Array;
  triangles: Uint32Array[];
}

/** Checks a mesh without reading its arrays. Points and lines give vertices only. */
export function partsOf(mesh: Entry, binary: Uint8Array | undefined, warn: (problem: string) => void): Part[] {
  const parts = new Map<string, Part>();
  for (const entry of mesh.objects('primitives')) {
    const attributes = entry.object('attributes');
    if (!attributes.has('POSITION')) continue;
    // Compression is optional only in a file that stores the plain arrays too.
    if (entry.object('extensions').has(DRACO) && !attributes.link('POSITION', 'accessors').has('bufferView')) {
      throw entry.fail(compressed('Draco'));
    }
    const positions = accessorOf(attributes, 'POSITION', ['VEC3'], binary);
    const color = attributes.has('COLOR_0') ? accessorOf(attributes, 'COLOR_0', ['VEC3', 'VEC4'], binary) : undefined;
    if (color && color.count !== positions.count) throw attributes.error('COLOR_0', 'differs from POSITION in count');

    const key = `${positions.path} ${color?.path} ${['JOINTS_0', 'WEIGHTS_0'].map((name) => attributes.has(name) && attributes.whole(name))}`;
    const part = parts.get(key) ?? { positions, color, attributes, surfaces: [] };
    parts.set(key, part);
    const mode = entry.whole('mode', TRIANGLES);
    if (mode > FAN) throw entry.error('mode', `is ${mode}; expected 0 to ${FAN}`);
    if (mode > POINTS && mode < TRIANGLES) warn('lines give their vertices only');
    if (mode < TRIANGLES) continue;
    const indices = entry.has('indices') ? accessorOf(entry, 'indices', ['SCALAR'], binary) : undefined;
    part.surfaces.push({ entry, mode, indices });
  }
  return [...parts.values()];
}

export function compressed(method: string): string {
  return `meshes with ${method} compression are not supported; export the file without it`;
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
