// What several files have in common, and what is said where they differ.
import type { UpAxis } from '../camera/index.js';
import { ClipspaceError, grouped } from '../core/errors.js';
import { concat, joinInto } from '../io/bytes/arrays.js';
import type { AttributeArray, FileGeometry } from '../io/index.js';

export type Warn = (message: string) => void;

export interface NamedGeometry extends FileGeometry {
  name: string;
}

/** The first by its name, and the rest by their number. */
export function listed(files: readonly { name: string }[]): string {
  const more = files.length - 1;
  return more === 0 ? files[0].name : `${files[0].name} (and ${grouped(more)} more)`;
}

function groupsOf<T>(items: readonly T[], keyOf: (item: T) => string | undefined): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key && !groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** The attributes that every file has. */
export function commonAttributes(
  files: readonly { name: string; attributes: readonly string[] }[],
  warn: Warn,
): string[] {
  const all = [...new Set(files.flatMap(({ attributes }) => attributes))];
  const lacking = groupsOf(files, ({ attributes }) => all.filter((name) => !attributes.includes(name)).join(', '));
  for (const [names, group] of lacking) {
    const fate = 'they are left out for all files, except in LAS output copied from LAS or LAZ';
    warn(`${listed(group)} lacks attributes, so ${fate}: ${names}`);
  }
  return all.filter((name) => files.every(({ attributes }) => attributes.includes(name)));
}

/** That of the first file that has one. */
export function commonUp(files: readonly { name: string; up?: UpAxis }[], warn: Warn): UpAxis | undefined {
  const [first, other] = groupsOf(files, ({ up }) => up).values();
  if (other) {
    const [a, b] = [first, other].map((group) => `${listed(group)} has ${group[0].up} up`);
    warn(`${a} and ${b}; no file is turned, and ${first[0].up} is taken as up unless another axis is given`);
  }
  return first?.[0].up;
}

/** Files that state no coordinate system are taken to share that of the rest. */
export function compareSystems(files: readonly { name: string; system?: string }[], warn: Warn): void {
  const groups = [...groupsOf(files, ({ system }) => system)];
  if (groups.length < 2) return;
  const each = groups.map(([system, group]) => `${listed(group)} is in ${system}`);
  warn(`the coordinate systems differ, and no point is converted: ${each.join('; ')}`);
}

/** Faces would be drawn, and the points of a file without any passed over. */
export function mixedError(mesh: string, cloud: string): ClipspaceError {
  const problem = `${mesh} is a mesh and ${cloud} a point cloud, which cannot be shown as one; open them apart`;
  return new ClipspaceError('invalid-input', problem, { field: 'source' });
}

/** End to end. Arrays of different types are widened to float64, which holds every one of them exactly. */
function joinArrays<T extends AttributeArray>(arrays: T[]): T | Float64Array {
  const alike = arrays.every((array) => array.constructor === arrays[0].constructor);
  return alike ? concat(arrays) : joinInto(arrays, (length) => new Float64Array(length));
}

function joinIndices(files: readonly NamedGeometry[]): Uint32Array | undefined {
  const mesh = files.find(({ indices }) => indices?.length);
  if (!mesh) return undefined;
  const cloud = files.find(({ indices, positions }) => !indices?.length && positions.length > 0);
  if (cloud) throw mixedError(mesh.name, cloud.name);
  let next = 0;
  return concat(
    files.map(({ positions, indices = new Uint32Array() }) => {
      const first = next;
      next += positions.length / 3;
      return indices.map((index) => first + index);
    }),
  );
}

/** Files in memory as one, with the `attributes` that all have. */
export function joinGeometry(
  files: readonly NamedGeometry[],
  attributes: readonly string[],
  up?: UpAxis,
): FileGeometry {
  const indices = joinIndices(files);
  const column = (name: string): AttributeArray =>
    joinArrays(files.map((file) => file.attributes[name] as AttributeArray));
  return {
    positions: joinArrays(files.map(({ positions }) => positions)),
    ...(indices && { indices }),
    attributes: Object.fromEntries(attributes.map((name) => [name, column(name)])),
    ...(up && { up }),
  };
}
