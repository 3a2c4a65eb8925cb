import { type Cloud, type Color, hash, mix } from './cloud.js';

/** The land reaches this many metres from the middle, each way. The water is at height 0. */
export const REACH = 500;
/** Towards the sun, in the south-west. */
export const SUN = [-0.72, -0.42, 0.55] as const;

const STEP = 2;
const SIDE = (2 * REACH) / STEP + 1;
const BASE = -55;

/** Smooth noise in 0..1. */
export function noise(x: number, y: number): number {
  const [i, j] = [Math.floor(x), Math.floor(y)];
  const u = (x - i) ** 2 * (3 - 2 * (x - i));
  const v = (y - j) ** 2 * (3 - 2 * (y - j));
  return (
    (1 - v) * ((1 - u) * hash(i, j) + u * hash(i + 1, j)) + v * ((1 - u) * hash(i, j + 1) + u * hash(i + 1, j + 1))
  );
}

/** The x of the middle of the valley. */
export function river(y: number): number {
  return 70 * Math.sin(y / 170 + 0.6);
}

function relief(x: number, y: number): number {
  let ridges = 0;
  for (let octave = 0, weight = 0.55, u = x / 290 + 3.3, v = y / 290 + 8.1; octave < 7; octave++) {
    const crest = (1 - Math.abs(2 * noise(u, v) - 1)) ** 1.5;
    ridges += weight * crest;
    weight *= 0.34 + 0.22 * crest;
    [u, v] = [1.6 * u - 1.2 * v, 1.2 * u + 1.6 * v];
  }
  const north = (y + REACH) / (2 * REACH);
  const lake = 135 * Math.exp(-(((y + 290) / 150) ** 2));
  const bank = Math.max(Math.abs(x - river(y)) - lake + 50 * (noise(x / 70, y / 70) - 0.5), 0);
  const flank = 1 - Math.exp(-((bank / 150) ** 1.6));
  return (
    -14 +
    22 * (1 - Math.exp(-bank / 22)) +
    (flank + 0.9 * Math.max(north - 0.62, 0) ** 1.2) * (25 + 245 * north ** 1.3) * (0.3 + ridges)
  );
}

function tabulate(value: (x: number, y: number) => number): (x: number, y: number) => number {
  const cells = Float32Array.from({ length: SIDE * SIDE }, (_, at) =>
    value((at % SIDE) * STEP - REACH, Math.floor(at / SIDE) * STEP - REACH),
  );
  const place = (metres: number): number => Math.min(Math.max((metres + REACH) / STEP, 0), SIDE - 1.001);
  return (x, y) => {
    const u = place(x) % 1;
    const v = place(y) % 1;
    const at = Math.floor(place(y)) * SIDE + Math.floor(place(x));
    return (
      (1 - v) * ((1 - u) * cells[at] + u * cells[at + 1]) + v * ((1 - u) * cells[at + SIDE] + u * cells[at + SIDE + 1])
    );
  };
}

export class Terrain {
  readonly height = tabulate(relief);

  /** 0 in a mountain's shadow, 1 in the open. */
  readonly daylight = tabulate((x, y) => {
    const z = Math.max(this.height(x, y), 0) + 1;
    let clearance = 1;
    for (let t = 6; t < 500; t *= 1.25) {
      clearance = Math.min(clearance, (9 * (z + t * SUN[2] - this.height(x + t * SUN[0], y + t * SUN[1]))) / t);
    }
    return Math.max(clearance, 0);
  });

  gradient(x: number, y: number): [number, number] {
    const { height } = this;
    return [(height(x + 1, y) - height(x - 1, y)) / 2, (height(x, y + 1) - height(x, y - 1)) / 2];
  }
}

function cover(x: number, y: number, z: number, slope: number): Color {
  const patch = noise(x / 23, y / 23);
  const grass = mix([84, 128, 58], [158, 152, 80], z / 190 + 0.6 * (patch - 0.4));
  const rock = mix([108, 102, 102], [160, 146, 130], noise(z / 4, (x + y) / 60));
  const ground = mix(mix([204, 190, 150], grass, z - 1.5), rock, 3 * (slope - 1.05) + Math.max(z - 110, 0) / 35);
  return mix(ground, [236, 240, 248], (z - 130 - 50 * patch - 55 * (slope - 0.8)) / 12);
}

export function addLand(cloud: Cloud, terrain: Terrain): void {
  const step = 0.78 / Math.sqrt(cloud.density);
  for (let north = -REACH; north < REACH; north += step) {
    for (let east = -REACH; east < REACH; east += step) {
      const [dx, dy] = terrain.gradient(east, north);
      const area = Math.sqrt(1 + dx * dx + dy * dy);
      // A steep cell has more surface, so it takes more points.
      for (let i = 0.2; i < area; i++) {
        const x = east + step * cloud.random();
        const y = north + step * cloud.random();
        const z = terrain.height(x, y);
        const day = terrain.daylight(x, y);
        if (z > 0)
          cloud.add(x, y, z, cover(x, y, z, Math.hypot(dx, dy)), (day * (SUN[2] - dx * SUN[0] - dy * SUN[1])) / area);
        else
          cloud.add(
            x,
            y,
            0,
            mix([96, 196, 186], [22, 104, 142], -z / 14),
            0.25 + day * (0.25 + 0.12 * noise(x / 9, y / 2)),
          );
      }
    }
  }
}

/** The cut faces of the block of land, with their strata. */
export function addSides(cloud: Cloud, terrain: Terrain): void {
  const step = 0.9 / Math.sqrt(cloud.density);
  for (const [nx, ny] of [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ]) {
    for (let along = -REACH; along < REACH; along += step) {
      const [x, y] = [nx * REACH + ny * along, ny * REACH + nx * along];
      const top = terrain.height(x, y);
      for (let z = BASE; z < Math.max(top, 0); z += step) {
        const stratum = mix([84, 64, 52], [168, 132, 98], noise((z - 0.35 * top) / 5, along / 300));
        cloud.add(x, y, z, z > top ? [26, 110, 150] : stratum, 0.15 + 0.5 * (nx * SUN[0] + ny * SUN[1]));
      }
    }
  }
}
