import { afterAll, expect, test } from 'vitest';
import { projectCloud, seenPoints } from '../../src/cloud/index.js';
import { createEngine } from '../../src/index.js';
import { cameraAt, GROUND, randomFrom, street, survey, sweep, truthAt } from '../support/ray-cast.js';

const engine = await createEngine({ backend: 'wasm', threads: 1 });
afterAll(() => engine.destroy());

/** `HIDDEN_STREETS=3` tries so many streets, and denser ones too. */
const STREETS = Number(process.env.HIDDEN_STREETS ?? 0);
const [EYE, AHEAD] = [
  [1, 0.5, 1.7],
  [30, 2, 1],
];
const SCANNER = [1, -0.5, 2.1];

/** Moves each height by a normal error. */
function rough(positions, deviation) {
  const random = randomFrom(7);
  const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  return positions.map((value, at) => (at % 3 === 2 && value === 0 ? deviation * normal() : value));
}

/** Adds 1% more points, in the air. */
function dusty(positions) {
  const random = randomFrom(9);
  const all = new Float64Array(positions.length + 3 * Math.round(positions.length / 300));
  all.set(positions);
  for (let at = positions.length; at < all.length; at += 3)
    all.set([60 * random(), 32 * random() - 16, 8 * random()], at);
  return all;
}

const surveys = new Map();
function surveyed(boxes, spacing) {
  const key = `${boxes} ${spacing}`;
  if (!surveys.has(key)) surveys.set(key, survey(boxes, spacing));
  return surveys.get(key);
}

/** Percentages, of some thousands of the points in view. Truth goes by the points before they are spoilt. */
async function errors(seed, scene) {
  const { bare, spacing = 0.1, lidar, spoil = (same) => same, eye = EYE, unit = 1, ...optics } = scene;
  const boxes = bare ? [GROUND] : street(seed);
  const exact = lidar ? sweep(boxes, SCANNER, lidar) : surveyed(boxes, spacing);
  const camera = cameraAt(eye, AHEAD, { unit, ...optics });
  const positions = spoil(exact).map((value) => value * unit);
  const { sources } = await engine.project(positions, camera.view);
  const seen = new Uint8Array(positions.length / 3);
  for (const source of (await seenPoints(engine, positions, camera.view)).sources) seen[source] = 1;
  const margin = lidar ? (40 / (lidar.beams - 1)) * (Math.PI / 180 / camera.pixel) : 3;
  const tally = { visible: [0, 0], hidden: [0, 0], outline: [0, 0] };
  const stride = Math.ceil(sources.length / (STREETS || lidar ? 12_000 : 3000));
  for (let row = 0; row < sources.length && 3 * sources[row] < exact.length; row += stride) {
    const point = [...exact.subarray(3 * sources[row], 3 * sources[row] + 3)];
    tally[truthAt(boxes, camera, point, margin)][seen[sources[row]]]++;
  }
  const [visible, hidden] = [tally.visible, tally.hidden].map(([out, kept]) => out + kept);
  expect(visible).toBeGreaterThan(100);
  if (!bare) expect(hidden).toBeGreaterThan(10);
  return { dropped: (100 * tally.visible[0]) / visible, kept: bare ? 0 : (100 * tally.hidden[1]) / hidden };
}

const noise = (positions) => rough(positions, 0.03);
test.each([
  ['bare ground', 2, { bare: true, spacing: 0.08 }],
  ['a street', 2, {}],
  ['a street in millimetres', 2, { unit: 1000 }],
  ['a sweep of 32 beams', 2, { lidar: { beams: 32 } }],
  ['a parallel view', 2, { eye: [-20, -40, 30], span: 40 }],
  ['a fisheye of 160°', 2, { lens: { model: 'fisheye', coefficients: [0, 0, 0, 0], fx: 520 } }],
  [
    'a panorama',
    2,
    { eye: [25, 0, 1.7], width: 2048, height: 1024, lens: { model: 'equirectangular', coefficients: [], fx: 325.9 } },
  ],
  ['rough ground', 8, { bare: true, spacing: 0.08, spoil: noise }],
  ['a street with rough ground', 8, { spoil: noise }],
  ['dust over bare ground', 8, { bare: true, spacing: 0.08, spoil: dusty }],
  ['dust in a street', 8, { spoil: dusty }],
  ...(STREETS
    ? [
        ['a sparse street', 2, { spacing: 0.16 }],
        ['a dense street at 1080p', 2, { spacing: 0.04, width: 1920, height: 1080 }],
        ['dense dust', 8, { spacing: 0.04, spoil: dusty }],
      ]
    : []),
])('%s loses at most %d in 100 visible points, and keeps at most 5 hidden ones', async (name, most, scene) => {
  const all = [];
  for (let seed = 1; seed <= (scene.bare ? 1 : STREETS || 1); seed++) all.push(await errors(seed, scene));
  const [dropped, kept] = ['dropped', 'kept'].map((key) => Math.max(...all.map((each) => each[key])));
  if (process.env.HIDDEN_FIGURES)
    process.stdout.write(`${name}: ${dropped.toFixed(1)}% dropped, ${kept.toFixed(1)}% kept\n`);
  expect(dropped).toBeLessThanOrEqual(most);
  expect(kept).toBeLessThanOrEqual(5);
});

test('a streamed cloud loses the same points as one in memory', async () => {
  const positions = Float32Array.from(survey(street(), 0.4));
  const { view } = cameraAt(EYE, AHEAD, { width: 320, height: 180 });
  const cloud = {
    name: 'street',
    up: 'z',
    attributes: [],
    async *chunks() {
      for (let at = 0; at < positions.length; at += 9000) {
        yield { first: at / 3, positions: positions.slice(at, at + 9000), attributes: {} };
      }
    },
  };
  const streamed = [];
  const onPoints = ({ points, first }) => void streamed.push(...points.sources.map((source) => first + source));
  await projectCloud(engine, cloud, view, { onPoints, dropHidden: true });
  const seen = await seenPoints(engine, positions, view);
  expect(streamed).toEqual([...seen.sources]);
  const all = await engine.project(positions, view);
  const kept = new Set(streamed);
  expect(seen.count).toBeLessThan(all.count / 2);
  expect([...seen.screen]).toEqual([...all.screen.filter((_, at) => kept.has(all.sources[at >> 2]))]);
  expect((await seenPoints(engine, positions, view, { into: seen })).count).toBe(streamed.length);
});

test('an empty view gives no points', async () => {
  expect((await seenPoints(engine, Float32Array.of(-5, 0, 0), cameraAt(EYE, AHEAD).view)).count).toBe(0);
});
