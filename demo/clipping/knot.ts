export interface Mesh {
  positions: Float64Array;
  indices: Uint32Array;
}

const RINGS = 120;
const SIDES = 10;
const THICKNESS = 0.24;

function trefoil(t: number): number[] {
  const radius = 1.05 + 0.48 * Math.cos(3 * t);
  return [radius * Math.cos(2 * t), radius * Math.sin(2 * t), 0.62 * Math.sin(3 * t)];
}

/** A tube along a trefoil knot, turned by `angle` about y. */
export function knot(angle: number): Mesh {
  const positions: number[] = [];
  const indices: number[] = [];
  const vertex = (ring: number, side: number): number => (ring % RINGS) * SIDES + (side % SIDES);
  for (let ring = 0; ring < RINGS; ring++) {
    const t = (2 * Math.PI * ring) / RINGS;
    const middle = trefoil(t);
    const step = trefoil(t + 1e-4).map((value, i) => value - middle[i]);
    const [tx, ty, tz] = step.map((value) => value / Math.hypot(...step));
    // The curve never points along z, so the direction square to both is always there.
    const flat = Math.hypot(tx, ty);
    const [across, over] = [
      [-ty / flat, tx / flat, 0],
      [(-tz * tx) / flat, (-tz * ty) / flat, flat],
    ];
    for (let side = 0; side < SIDES; side++) {
      const around = (2 * Math.PI * side) / SIDES;
      const [x, y, z] = middle.map(
        (value, i) => value + THICKNESS * (Math.cos(around) * across[i] + Math.sin(around) * over[i]),
      );
      positions.push(x * Math.cos(angle) + z * Math.sin(angle), y, z * Math.cos(angle) - x * Math.sin(angle));
      const [a, b, c, d] = [
        vertex(ring, side),
        vertex(ring, side + 1),
        vertex(ring + 1, side + 1),
        vertex(ring + 1, side),
      ];
      indices.push(a, b, c, a, c, d);
    }
  }
  return { positions: Float64Array.from(positions), indices: Uint32Array.from(indices) };
}

/** The edges of the tube's quads, as segments. */
export function wiresOf({ positions, indices }: Mesh): Mesh {
  const ends: number[] = [];
  for (let at = 0; at < indices.length; at += 6) ends.push(indices[at], indices[at + 1], indices[at], indices[at + 5]);
  return { positions, indices: Uint32Array.from(ends) };
}
