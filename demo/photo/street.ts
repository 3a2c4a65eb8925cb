// A street of boxes and balls, in a lidar's axes: x forward, y left, z up, and the ground at z = 0.
import { type Color, hash, mix } from '../../scripts/scene/cloud.js';

export type Vector = readonly [number, number, number];

interface Solid {
  min: Vector;
  max: Vector;
  /** The ball that fills the box, in its place. */
  round?: boolean;
  color(point: Vector): Color;
}

export interface Hit {
  distance: number;
  point: Vector;
  normal: Vector;
  solid: Solid;
}

const GLASS: Color = [62, 84, 112];
const WALLS: Color[] = [
  [226, 204, 172],
  [190, 122, 98],
  [214, 216, 212],
  [168, 182, 190],
  [232, 196, 132],
];
const CARS: [x: number, y: number, color: Color][] = [
  [9, -3.1, [196, 48, 44]],
  [13, 3.2, [236, 238, 240]],
  [19, -3.1, [44, 88, 160]],
  [27, 1.6, [236, 184, 48]],
  [36, -1.6, [60, 64, 72]],
];

function road([x, y]: Vector): Color {
  if (Math.abs(y) > 4.6) return x % 1.5 < 0.05 || Math.abs(y) < 4.8 ? [140, 138, 134] : [178, 174, 166];
  return Math.abs(y) < 0.08 && x % 6 < 3 ? [236, 236, 228] : [88, 90, 96];
}

function house(x: number, y: number, length: number, seed: number): Solid {
  const wall = WALLS[Math.floor(hash(seed, 1) * WALLS.length)];
  const [height, near] = [3 * Math.floor(2 + 3 * hash(seed, 2)) + 0.6, y + Math.sign(y) * 2 * hash(seed, 3)];
  return {
    min: [x, Math.min(near, 3 * y), 0],
    max: [x + length, Math.max(near, 3 * y), height],
    color: (at) =>
      at[2] % 3 > 1.1 && at[2] % 3 < 2.5 && (at[0] - x + Math.abs(at[1] - near)) % 2.4 > 1.2 ? GLASS : wall,
  };
}

function car([x, y, paint]: (typeof CARS)[number]): Solid[] {
  const lamp = (at: Vector): boolean => at[0] < x + 0.01 && Math.abs(at[1] - y) > 0.55 && Math.abs(at[2] - 0.75) < 0.08;
  const glazed = (at: Vector): boolean => at[2] > 1 && at[2] < 1.42;
  return [
    { min: [x, y - 0.9, 0.3], max: [x + 4.2, y + 0.9, 0.95], color: (at) => (lamp(at) ? [255, 130, 90] : paint) },
    { min: [x + 0.6, y - 0.78, 0.95], max: [x + 3, y + 0.78, 1.5], color: (at) => (glazed(at) ? GLASS : paint) },
    ...[0.4, 3.1].map(
      (axle): Solid => ({
        min: [x + axle, y - 0.86, 0],
        max: [x + axle + 0.65, y + 0.86, 0.3],
        color: () => [30, 30, 34],
      }),
    ),
  ];
}

function tree(x: number, y: number): Solid[] {
  const leaves = (at: Vector): Color =>
    mix([62, 118, 58], [104, 152, 70], hash(Math.floor(6 * (at[0] + at[1])), Math.floor(6 * at[2])));
  return [
    { min: [x - 0.13, y - 0.13, 0], max: [x + 0.13, y + 0.13, 3], color: () => [104, 78, 58] },
    { min: [x - 1.5, y - 1.5, 2.4], max: [x + 1.5, y + 1.5, 5.4], round: true, color: leaves },
  ];
}

export function buildStreet(): Solid[] {
  return [
    { min: [-300, -300, -1], max: [300, 300, 0], color: road },
    ...[0, 1, 2, 3, 4].flatMap((i) => [house(4 + 12 * i, 9, 11, i), house(2 + 12 * i, -9, 11, i + 20)]),
    { ...house(72, -9, 10, 7), min: [72, -20, 0], max: [82, 20, 9.6] },
    ...CARS.flatMap(car),
    ...[16, 29, 44].flatMap((x) => [...tree(x, 6.2), ...tree(x + 2, -6.2)]),
  ];
}

/** How far along a ray, whose direction is a unit vector, it enters `solid`; Infinity if it does not. */
function entry({ min, max, round }: Solid, from: Vector, direction: Vector): number {
  let enter = 0;
  let leave = Infinity;
  let along = 0;
  let squared = 0;
  for (let axis = 0; axis < 3; axis++) {
    const a = (min[axis] - from[axis]) / direction[axis];
    const b = (max[axis] - from[axis]) / direction[axis];
    enter = Math.max(enter, Math.min(a, b));
    leave = Math.min(leave, Math.max(a, b));
    if (!(enter < leave - 1e-6)) return Infinity;
    const offset = (min[axis] + max[axis]) / 2 - from[axis];
    along += offset * direction[axis];
    squared += offset * offset;
  }
  if (!round) return enter;
  const distance = along - Math.sqrt(((max[0] - min[0]) / 2) ** 2 - squared + along * along);
  return distance > 1e-6 ? distance : Infinity;
}

export function cast(solids: Solid[], from: Vector, direction: Vector): Hit | undefined {
  let distance = Infinity;
  let solid: Solid | undefined;
  for (const each of solids) {
    const reach = entry(each, from, direction);
    if (reach >= distance) continue;
    distance = reach;
    solid = each;
  }
  if (!solid) return undefined;
  const { min, max, round } = solid;
  const point: Vector = [
    from[0] + distance * direction[0],
    from[1] + distance * direction[1],
    from[2] + distance * direction[2],
  ];
  // From −1 to 1 across the solid: a ball's normal, and a box's on the one axis where it is at either end.
  const outward = (axis: number): number => {
    const place = (2 * point[axis] - min[axis] - max[axis]) / (max[axis] - min[axis]);
    return round ? place : Math.trunc(place * (1 + 1e-9));
  };
  return { distance, point, normal: [outward(0), outward(1), outward(2)], solid };
}
