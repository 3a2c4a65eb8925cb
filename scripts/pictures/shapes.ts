// Wireframes, as the packed ends of their segments.

type Point = number[];

export function path(...points: Point[]): number[] {
  return points.slice(1).flatMap((point, i) => [...points[i], ...point]);
}

/** The twelve edges between eight corners that are numbered by their bits. */
export function edges(corners: Point[]): number[] {
  return corners.flatMap((corner, i) => [1, 2, 4].flatMap((bit) => (i & bit ? [] : path(corner, corners[i | bit]))));
}

export function box(min: Point, max: Point): number[] {
  return edges(Array.from({ length: 8 }, (_, i) => min.map((low, axis) => ((i >> axis) & 1 ? max[axis] : low))));
}

/** Squares of side `step` out to ±`half`, put in place by `at`. */
export function grid(half: number, step: number, at: (a: number, b: number) => Point): number[] {
  const lines: number[] = [];
  for (let a = -half; a <= half; a += step)
    lines.push(...at(a, -half), ...at(a, half), ...at(-half, a), ...at(half, a));
  return lines;
}

/** Each segment cut into `parts`, so that a lens can bend it. */
export function subdivided(segments: number[], parts: number): number[] {
  const cut: number[] = [];
  for (let at = 0; at < segments.length; at += 6) {
    const [from, to] = [segments.slice(at, at + 3), segments.slice(at + 3, at + 6)];
    const point = (i: number): Point => from.map((value, axis) => value + (i / parts) * (to[axis] - value));
    cut.push(...path(...Array.from({ length: parts + 1 }, (_, i) => point(i))));
  }
  return cut;
}

/** Within ±1, with y up and its door towards +z. */
export const house: number[] = [
  ...box([-1, -1, -1], [1, 0.3, 1]),
  ...[-1, 1].flatMap((z) => path([-1, 0.3, z], [0, 1, z], [1, 0.3, z])),
  ...path([0, 1, -1], [0, 1, 1]),
  ...path([-0.25, -1, 1], [-0.25, -0.2, 1], [0.25, -0.2, 1], [0.25, -1, 1]),
  ...path([1, -0.5, -0.4], [1, 0, -0.4], [1, 0, 0.4], [1, -0.5, 0.4], [1, -0.5, -0.4]),
];

export const ground: number[] = grid(3, 1, (x, z) => [x, -1, z]);

const [nose, right, fin, left] = [
  [0, 0, -2],
  [1, 0, 1],
  [0, 1, 1],
  [-1, 0, 1],
];
export const starship: number[] = [...path(nose, right, fin, left, nose, fin), ...path(left, right)];
