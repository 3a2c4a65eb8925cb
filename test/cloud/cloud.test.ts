import { decode } from 'fast-png';
import { afterAll, expect, test } from 'vitest';
import { composeView, perspective } from '../../src/camera/index.js';
import * as jobs from '../../src/cloud/index.js';
import { samplePoints } from '../../src/cloud/sample.js';
import { createEngine } from '../../src/index.js';
import { createPointEncoder, writeDepthPng, writePly } from '../../src/io/index.js';

const engine = await createEngine({ backend: 'wasm' });
afterAll(() => engine.destroy());
const viewport = { width: 40, height: 40 };
/** Puts x, y, z at pixel 20 − 20 x / z, 20 + 20 y / z. */
const view = composeView({ projection: perspective({ fovY: Math.PI / 2, aspect: 1, near: 1, far: 100 }), viewport });
// At pixel 30, 20; hidden by it; at 20, 10; and behind the camera.
const cloud = {
  positions: Float32Array.of(1.05, -0.05, -2, 4.2, -0.2, -8, 0.25, 4.75, -10, 0, 0, 3),
  attributes: { intensity: Uint8Array.of(0, 5, 10, 5) },
};
const pixel = ({ data, width }, x, y) => [...data.subarray(4 * (y * width + x)).subarray(0, 4)];
const photo = { ...viewport, data: new Uint8Array(6400).map((_, at) => [(at >> 2) % 40, at / 160, 7, 255][at % 4]) };

/** The same points, one to a chunk. */
const streamed = {
  name: 'points',
  up: 'y',
  attributes: [],
  passes: 0,
  async *chunks() {
    this.passes++;
    for (let i = 0; i < 4; i++) yield { first: i, positions: cloud.positions.slice(3 * i, 3 * i + 3), attributes: {} };
  },
};
async function indices(input, view, options = {}) {
  const seen = [];
  const onPoints = ({ points, first }) => void seen.push(...points.sources.map((source) => first + source));
  return { seen, ...(await jobs.projectCloud(engine, input, view, { ...options, onPoints })) };
}

test('one pass gives the points, the depth image and the picture', async () => {
  streamed.passes = 0;
  const { seen, count, depth, picture } = await indices(streamed, view, { depth: { pointSize: 3 }, picture: {} });
  expect([streamed.passes, seen, count, picture.count]).toEqual([1, [0, 1, 2], 3, 2]);
  expect(depth).toEqual(await engine.rasterize(cloud, view, { pointSize: 3 }));
  expect((await indices(cloud, view, { dropHidden: true })).seen).toEqual([0, 2]);
});

test("a view's range counts in the whole cloud", async () => {
  for (const input of [cloud, streamed]) {
    const { seen, depth } = await indices(input, { ...view, range: { first: 1, count: 2 } }, { depth: {} });
    expect([seen, depth.sources[20 * 40 + 30]]).toEqual([[1, 2], 1]);
    await expect(indices(input, { ...view, range: { first: 3, count: 2 } })).rejects.toThrow('there are 4 points');
  }
});

test('a picture lies over a photo or is clear, and its range fits the ramp', async () => {
  const ramp = jobs.colorRamp('depth');
  const [near, far] = [ramp.subarray(0, 3), ramp.subarray(-3)].map((rgb) => [...rgb, 255]);
  expect([near[0] > near[2], far[0] < far[2]]).toEqual([true, true]);
  for (const [backdrop, behind] of [
    [{ photo }, [3, 5, 7, 255]],
    [{ transparent: true }, [0, 0, 0, 0]],
  ]) {
    const picture = await jobs.paintCloud(engine, cloud, view, { ...backdrop, pointSize: 3 });
    expect([pixel(picture, 30, 20), pixel(picture, 20, 10), pixel(picture, 3, 5)]).toEqual([near, far, behind]);
    expect(picture.range).toEqual([expect.closeTo(2, 4), expect.closeTo(10, 4)]);
  }
});

test('photos are sampled, and depth maps written, upright under any viewport', async () => {
  const turned = { ...view, viewport: { ...viewport, x: 7, y: -3, origin: 'bottom-left' } };
  const colors = jobs.samplePhoto(await engine.project(cloud, turned), turned, photo);
  expect([...colors]).toEqual([30, 20, 7, 30, 20, 7, 20, 10, 7]);
  const map = decode(await writeDepthPng(await engine.rasterize(cloud, turned), { view: turned }));
  expect(map.data[10 * 40 + 20]).toBe(2560);
});

test('colours run along the ramp', () => {
  expect(jobs.colorSchemes(cloud)).toEqual(['depth', 'height', 'intensity']);
  const { colors, range } = jobs.colorCloud(cloud, { colorBy: 'intensity' });
  const ramp = jobs.colorRamp('intensity');
  expect([range, colors.slice(0, 3), colors.slice(6, 9)]).toEqual([[0, 10], ramp.slice(0, 3), ramp.slice(-3)]);
  expect(jobs.colorCloud(cloud, { colorBy: 'height', up: 'z' }).range).toEqual([-10, 3]);
});

test('a grid is measured without its stray', () => {
  const grid = Array.from({ length: 10_000 }, (_, i) => [2 * (i % 100), 2 * Math.floor(i / 100), 0]);
  const { min, max, spacing, sample } = jobs.measureCloud(Float64Array.from([...grid, [0, 0, 900]].flat()));
  expect([min, max, sample.length, spacing]).toEqual([[0, 0, 0], [198, 198, 0], 30_000, expect.closeTo(2, 1)]);
});

test('a file has the same up axis opened or read whole', async () => {
  const points = await engine.project(cloud, view);
  for (const up of ['z', undefined]) {
    const opened = await jobs.openCloud(await writePly(points, cloud, { up }));
    expect([opened.up, jobs.guessUp({ ...cloud, up })]).toEqual([up ?? 'y', up ?? 'y']);
  }
});

test('the sample for framing is fair to every part of a file, and to every laser', async () => {
  async function* chunks() {
    for (let part = 0; part < 4; part++) {
      yield { positions: new Float32Array(3 * 50_000).map((_, at) => [part, Math.floor(at / 3) % 4, 0][at % 3]) };
    }
  }
  const sample = await samplePoints(chunks());
  const shares = Array(16).fill(0);
  for (let at = 0; at < sample.length; at += 3) shares[4 * sample[at] + sample[at + 1]] += 3 / sample.length;
  expect(shares).toEqual(Array(16).fill(expect.closeTo(1 / 16, 2)));
});

test('an aborted job rejects with the reason', async () => {
  await expect(jobs.paintCloud(engine, cloud, view, { signal: AbortSignal.abort('stop') })).rejects.toBe('stop');
});

test.each([
  ['source', () => jobs.openCloud(new Blob(['1 2 3']).stream())],
  ['cloud.positions', () => jobs.summarizeCloud({ positions: new Float32Array(4), attributes: {} })],
  ['cloud.stride', () => jobs.summarizeCloud({ ...cloud, stride: 4 })],
  ['geometry.attributes.color', () => jobs.colorCloud({ ...cloud, attributes: { color: new Uint8Array(4) } })],
  ['colorBy', () => jobs.colorCloud(cloud, { colorBy: 'depth' })],
  ['colorBy', () => jobs.paintCloud(engine, cloud, view, { colorBy: 'constructor' })],
  ['colorRange', () => jobs.colorCloud(cloud, { colorBy: 'height', colorRange: [2, 1] })],
  ['up', () => jobs.frameCloud(cloud.positions, viewport, { up: 'x' })],
  ['target', () => jobs.placeCamera(cloud, viewport, { target: [0, 0, 0] })],
  ['zoom', () => jobs.placeCamera(cloud, viewport, { eye: [0, 0, 9], zoom: 2 })],
  ['photo', () => jobs.paintCloud(engine, cloud, view, { photo: { ...photo, width: 41 } })],
  ['picture.pointSize', () => jobs.paintCloud(engine, cloud, view, { pointSize: 0 })],
  ['options', () => jobs.projectCloud(engine, cloud, view, {})],
  ['dropHidden', () => jobs.projectCloud(engine, cloud, view, { picture: {}, dropHidden: true })],
  ['options.view', () => writeDepthPng({ width: 1, height: 1, w: Float32Array.of(1) }, { view })],
  ['options.up', () => createPointEncoder('csv', { up: 'z' })],
])('a bad %s is refused by name', async (field, call) => {
  await expect(async () => call()).rejects.toMatchObject({ code: 'invalid-input', field });
});
