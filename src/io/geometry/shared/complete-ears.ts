// Earcut leaves out corners that, seen flat, are in line or coincide, and gives up where edges cross. In space those
// corners may span real area, and neighbouring faces meet at them.

/** Any measure that rises with the area of the triangle of three corners. */
type Area = (a: number, b: number, c: number) => number;

/** Triangles over all `size` corners of a ring, each in the ring's order: those of `ears`, and more in their gaps. */
export function completed(ears: number[], size: number, area: Area): number[] {
  // A triangle is found by its lowest and highest corner, which span the part of the ring that it closes off.
  const middles = Array.from({ length: size }, () => new Map<number, number>());
  for (let i = 0; i < ears.length; i += 3) {
    const [low, middle, high] = ears.slice(i, i + 3).sort((a, b) => a - b);
    if (low < middle && middle < high) middles[low].set(high, middle);
  }
  const triangles: number[] = [];
  const spans = [[0, size - 1]];
  for (let span = spans.pop(); span; span = spans.pop()) {
    const [low, high] = span;
    if (high - low < 2) continue;
    const middle = middles[low].get(high);
    const ring = middle === undefined ? [low] : [low, middle, high];
    for (let at = ring[ring.length - 1]; at < high; ring.push(at)) {
      at = Math.max(at + 1, ...[...middles[at].keys()].filter((end) => end <= high));
    }
    for (let i = 1; i < ring.length; i++) spans.push([ring[i - 1], ring[i]]);
    clipSmallest(ring, area, triangles);
  }
  return triangles;
}

/** Uses a ring up, always cutting off its smallest ear, so that a gap with no area gets none. */
function clipSmallest(ring: number[], area: Area, triangles: number[]): void {
  const earAt = (i: number): [number, number, number] => {
    const { length } = ring;
    return [ring[(i + length - 1) % length], ring[i], ring[(i + 1) % length]];
  };
  const areas = ring.map((_, i) => area(...earAt(i)));
  while (ring.length >= 3) {
    let least = 0;
    for (let i = 1; i < areas.length && areas[least] > 0; i++) if (areas[i] < areas[least]) least = i;
    triangles.push(...earAt(least));
    ring.splice(least, 1);
    areas.splice(least, 1);
    for (const i of [least + ring.length - 1, least]) areas[i % ring.length] = area(...earAt(i % ring.length));
  }
}

export function areaAmong(positions: ArrayLike<number>, corners: Uint32Array): Area {
  return (a, b, c) => {
    const [[ux, uy, uz], [vx, vy, vz]] = [b, c].map((to) =>
      [0, 1, 2].map((axis) => positions[3 * corners[to] + axis] - positions[3 * corners[a] + axis]),
    );
    return Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx);
  };
}
