import type { AttributeArray, Attributes, FileGeometry } from 'clipspace/io';

export interface Tile extends FileGeometry {
  name: string;
}

/** End to end. Arrays of different types are widened to float64, which holds every one of them exactly. */
function concatenate<T extends AttributeArray>(arrays: T[]): T | Float64Array {
  const alike = arrays.every((array) => array.constructor === arrays[0].constructor);
  const Type = (alike ? arrays[0].constructor : Float64Array) as new (length: number) => T;
  const whole = new Type(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    whole.set(array, at);
    at += array.length;
  }
  return whole;
}

function joinIndices(tiles: Tile[]): Uint32Array | undefined {
  const [mesh, cloud] = [tiles.find(({ indices }) => indices), tiles.find(({ indices }) => !indices)];
  if (!mesh) return undefined;
  if (cloud) {
    throw new Error(
      `${mesh.name} is a mesh and ${cloud.name} a point cloud, which cannot be shown as one. Open them apart.`,
    );
  }
  let next = 0;
  const shifted = tiles.map(({ positions, indices = new Uint32Array() }) => {
    const first = next;
    next += positions.length / 3;
    return indices.map((index) => first + index);
  });
  return concatenate(shifted) as Uint32Array;
}

/** Several files of one place as one geometry, in the order given. It keeps the attributes that they all have. */
export function joinTiles(tiles: Tile[], warn: (message: string) => void): FileGeometry {
  if (tiles.length === 1) return tiles[0];
  const indices = joinIndices(tiles);
  const attributes: Attributes = {};
  const lost = new Map<string, string[]>();
  for (const key of new Set(tiles.flatMap((tile) => Object.keys(tile.attributes)))) {
    const lacking = tiles.find((tile) => !tile.attributes[key]);
    if (lacking) lost.set(lacking.name, [...(lost.get(lacking.name) ?? []), key]);
    else attributes[key] = concatenate(tiles.flatMap((tile) => tile.attributes[key] ?? []));
  }
  for (const [name, keys] of lost)
    warn(`${name} lacks attributes, so they are left out for all files: ${keys.join(', ')}`);
  const [{ name, up }] = tiles.toSorted((a, b) => Number(!a.up) - Number(!b.up));
  const other = tiles.find((tile) => tile.up && tile.up !== up);
  if (other) warn(`${name} has ${up} up and ${other.name} has ${other.up} up. All are shown with ${up} up.`);
  return { up, positions: concatenate(tiles.map(({ positions }) => positions)), indices, attributes };
}
