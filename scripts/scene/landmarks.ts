import { type Cloud, type Color, mix } from './cloud.js';
import { noise, REACH, river, SUN, type Terrain } from './terrain.js';

type Place = readonly [number, number, number];

const TURN = 2 * Math.PI;
const VIADUCT = { y: -70, deck: 58, span: 34 };
const STONE: Color = [206, 190, 164];

/** An upright solid of revolution. `radius` and `color` take the share of the height; `color` also of the turn. */
function lathe(
  cloud: Cloud,
  [x, y, z]: Place,
  height: number,
  count: number,
  day: number,
  radius: (up: number) => number,
  color: (up: number, around: number) => Color,
): void {
  cloud.scatter(count, (up, around) => {
    const [cos, sin] = [Math.cos(TURN * around), Math.sin(TURN * around)];
    const sun = day * (0.25 + 0.25 * up + 0.55 * (cos * SUN[0] + sin * SUN[1]));
    cloud.add(x + radius(up) * cos, y + radius(up) * sin, z + up * height, color(up, around), sun);
  });
}

/** A box on the middle of its floor, with windows, under a gabled roof that rises by `pitch`. */
function building(
  cloud: Cloud,
  [x, y, z]: Place,
  [length, width, height]: Place,
  pitch: number,
  wall: Color,
  roof: Color,
): void {
  for (const side of [-1, 1]) {
    cloud.scatter(7 * length * height, (u, v) => {
      const glazed = Math.abs(v - 0.62) < 0.14 && (u * length) % 3 > 1.6;
      cloud.add(
        x + (u - 0.5) * length,
        y + (side * width) / 2,
        z + v * height,
        glazed ? [40, 52, 70] : wall,
        side * SUN[1],
      );
    });
    cloud.scatter(7 * width * (height + pitch), (u, v) => {
      const top = height + pitch * (1 - Math.abs(2 * u - 1));
      cloud.add(x + (side * length) / 2, y + (u - 0.5) * width, z + v * top, wall, side * SUN[0]);
    });
    cloud.scatter(7 * length * (width / 2 + pitch), (u, v) => {
      cloud.add(
        x + (u - 0.5) * (length + 1),
        y + side * v * (width / 2 + 0.5),
        z + height + pitch * (1 - v),
        roof,
        0.45 - 0.25 * side,
      );
    });
  }
}

export function addForest(cloud: Cloud, terrain: Terrain): void {
  for (let i = 0; i < 26_000; i++) {
    const [x, y] = [(2 * cloud.random() - 1) * (REACH - 5), (2 * cloud.random() - 1) * (REACH - 5)];
    const z = terrain.height(x, y);
    const wooded = noise(x / 85 + 5, y / 85) + 0.3 * cloud.random() > 0.6 + Math.max(z - 70, 0) / 130;
    if (!wooded || z < 20 || Math.abs(y - VIADUCT.y) < 10 || Math.hypot(...terrain.gradient(x, y)) > 1.15) continue;
    const height = 9 + 10 * cloud.random();
    const larch = noise(x / 45, y / 45 + 9) + 0.4 * cloud.random() > 0.88;
    const color = larch
      ? mix([214, 164, 48], [198, 104, 38], cloud.random())
      : mix([30, 76, 50], [66, 112, 56], cloud.random());
    const radius = (up: number): number => 0.25 * height * (1 - up) * (1 - 0.35 * ((5 * up) % 1));
    lathe(cloud, [x, y, z], height, 0.75 * height ** 2, terrain.daylight(x, y), radius, () => color);
  }
}

export function addRailway(cloud: Cloud, terrain: Terrain): void {
  const { y, deck, span } = VIADUCT;
  let [west, east] = [river(y), river(y)];
  while (west > -REACH && terrain.height(west, y) < deck) west--;
  while (east < REACH && terrain.height(east, y) < deck) east++;
  cloud.scatter(9 * (east - west) * deck, (u, v) => {
    const [x, z] = [west + u * (east - west), v * deck];
    const fromMiddle = ((x - west) % span) - span / 2;
    const opening = Math.hypot(fromMiddle, Math.max(z - (deck - 20), 0)) - (span / 2 - 4.5 + 1.8 * v);
    if (opening < 0 || z < terrain.height(x, y)) return;
    const color = mix(STONE, [160, 144, 124], noise(x / 2, z));
    for (const side of [-1, 1]) cloud.add(x, y + 4 * side, z, color, 1.3 * side * SUN[1]);
    if (opening > 0.5 && z < deck - 0.6) return;
    const sun = opening > 0.5 ? SUN[2] : -0.5 * Math.sign(fromMiddle) * SUN[0];
    for (let across = -4; across < 4; across += 0.7) cloud.add(x, y + across, z, color, sun);
  });
  for (let car = -3; car < 3; car++) {
    building(cloud, [river(y) + 19.5 * car, y, deck + 0.5], [18, 4, 5], 0.6, [226, 36, 34], [200, 200, 204]);
  }
}

export function addVillage(cloud: Cloud, terrain: Terrain): void {
  let steeple = true;
  for (let north = -330; north < -110; north += 19) {
    for (let east = -290; east < 220; east += 22) {
      const [x, y] = [east + 7 * cloud.random(), north + 6 * cloud.random()];
      const z = terrain.height(x, y);
      if (z < 4 || z > 19 || cloud.random() < 0.25) continue;
      const roof = mix([190, 78, 48], [128, 70, 56], cloud.random());
      building(cloud, [x, y, z - 1], [10 + 5 * cloud.random(), 8, 7], 4, [238, 228, 206], roof);
      if (!steeple || y < -230) continue;
      steeple = false;
      building(cloud, [x, y, z], [6, 6, 26], 0, [244, 240, 228], roof);
      lathe(
        cloud,
        [x, y, z + 26],
        17,
        1500,
        1,
        (up) => 4.4 * (1 - up),
        () => [70, 140, 124],
      );
    }
  }
}

export function addBalloons(cloud: Cloud): void {
  const balloons: [Place, Color, Color][] = [
    [
      [-150, -260, 120],
      [232, 58, 48],
      [250, 236, 214],
    ],
    [
      [190, -200, 165],
      [250, 190, 40],
      [44, 92, 180],
    ],
    [
      [20, 90, 190],
      [240, 120, 40],
      [130, 48, 130],
    ],
  ];
  const radius = (up: number): number =>
    16 * (up > 0.6 ? Math.sqrt(1 - ((up - 0.6) / 0.4) ** 2) : 0.15 + 0.85 * Math.sin((up / 0.6) * (TURN / 4)));
  for (const [[x, y, z], first, second] of balloons) {
    lathe(cloud, [x, y, z], 38, 40_000, 1, radius, (_, around) => ((7 * around) % 1 < 0.5 ? first : second));
    lathe(
      cloud,
      [x, y, z - 6],
      3,
      300,
      1,
      () => 1.8,
      () => [140, 98, 56],
    );
  }
}
