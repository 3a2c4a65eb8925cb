import { afterAll, describe, expect, test } from 'vitest';
import { calibratedView, orthographic, perspective, pickRay } from '../../src/camera/index.js';
import { paintCloud, projectCloud, wireframeOf } from '../../src/cloud/index.js';
import { createEngine } from '../../src/index.js';
import { random } from '../support/scenes.js';

const engine = await createEngine({ backend: 'wasm' });
afterAll(() => engine.destroy());

const cloudOf = (points) => ({ positions: Float64Array.from(points.flat()), attributes: {} });

/** Squares across the z axis, each as [half of its side, z], and cut into n × n cells. */
function squares(list, n = 1) {
  const [points, indices] = [[], []];
  for (const [half, z] of list) {
    for (let i = 0; i < (n + 1) ** 2; i++) {
      const [column, row, at] = [i % (n + 1), Math.floor(i / (n + 1)), points.length];
      points.push([half * ((2 * column) / n - 1), half * ((2 * row) / n - 1), z]);
      if (column < n && row < n) indices.push(at, at + 1, at + n + 2, at, at + n + 2, at + n + 1);
    }
  }
  return { ...cloudOf(points), indices: Uint32Array.from(indices) };
}

const viewport = { width: 96, height: 64 };
const PINHOLE = { matrix: perspective({ fovY: 1.5, aspect: 1.5, near: 0.1, far: 100 }), viewport };
const PARALLEL = { matrix: orthographic({ left: -3, right: 3, bottom: -2, top: 2, near: 0, far: 100 }), viewport };
const through = (model, coefficients, f) =>
  calibratedView({
    ...viewport,
    fx: f,
    fy: f,
    cx: 47,
    cy: 33,
    lens: { model, coefficients },
    worldToCamera: [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1],
  });
const VIEWS = {
  pinhole: PINHOLE,
  'offset and upside down': { ...PINHOLE, viewport: { ...viewport, x: 5, y: 7, origin: 'bottom-left' } },
  parallel: PARALLEL,
  'brown-conrady': through('brown-conrady', [-0.1, 0.01, 0.002, 0.001], 60),
  fisheye: through('fisheye', [0.01, 0, 0, 0], 26),
  equirectangular: through('equirectangular', [], 15),
};

async function shown(cloud, view, occluder) {
  const indices = [];
  const onPoints = ({ points }) => void indices.push(...points.sources);
  await projectCloud(engine, cloud, view, { onPoints, occluder });
  return indices;
}

describe.each(Object.entries(VIEWS))('in a view that is %s', (name, view) => {
  test('each pixel holds the square that its ray meets first', async () => {
    const list = [
      [1.03, -2],
      [30, -3],
      [30, 3],
    ];
    const { depth } = await projectCloud(engine, squares(list), view, { depth: {} });
    const { x = 0, y = 0 } = view.viewport;
    const wrong = [];
    let checked = 0;
    for (let pixel = 0; pixel < 96 * 64; pixel += 7) {
      const ray = pickRay([x + (pixel % 96) + 0.5, y + Math.floor(pixel / 96) + 0.5], view);
      const sides = list.map(([half, z]) => {
        const t = ray ? (z - ray.origin[2]) / ray.direction[2] : -1;
        return t > 0 ? Math.max(...[0, 1].map((k) => Math.abs(ray.origin[k] + t * ray.direction[k]))) / half : 9;
      });
      if (sides.some((side, i) => Math.abs(side - 1) < (i ? 0.6 : 0.1))) continue;
      const first = sides.findIndex((side) => side < 1);
      const w = first < 0 ? Infinity : name === 'parallel' ? 1 : -list[first][1];
      if (depth.sources[pixel] >> 1 !== first || Math.abs(depth.w[pixel] - w) > 1e-5) wrong.push(pixel);
      if (first >= 0) checked++;
    }
    expect(wrong).toEqual([]);
    expect(checked).toBeGreaterThan(280);
  });

  test.each([1, 200])('an occluder of %i² cells hides what is behind it, and not what is on it', async (n) => {
    const next = random(n);
    const at = (half, z) => Array.from({ length: 200 }, () => [half * (2 * next() - 1), half * (2 * next() - 1), z]);
    const beside = at(0.1, -4).map(([x, y, z]) => [x + 2.7, y, z]);
    const cloud = cloudOf([...at(1, -2), ...at(0.5, -1.5), ...beside, ...at(0.8, -4)]);
    const mesh = squares([[1, -2]], n);
    const before = (await shown(cloud, view)).filter((index) => index < 600);
    expect(before.length).toBeGreaterThan(550);
    expect(await shown(cloud, view, { mesh })).toEqual(before);
    expect(await shown(cloud, view, { mesh, tolerance: 0 })).toEqual(before);
    expect((await shown(cloud, view, { mesh, tolerance: 2.1 })).length).toBe(before.length + 200);
  });
});

test('a picture blends vertex colours, and leaves the photo around the faces', async () => {
  const color = Uint8Array.of(200, 0, 0, 0, 0, 200, 200, 0, 0, 0, 0, 200);
  const mesh = { ...squares([[1, -2]]), attributes: { color } };
  const photo = { ...viewport, data: new Uint8Array(4 * 96 * 64).fill(77) };
  const { data, count, faces } = await paintCloud(engine, mesh, PARALLEL, { photo });
  const pixel = (x) => [...data.subarray(4 * (96 * 30 + x), 4 * (96 * 30 + x + 1))];
  expect([count, faces, pixel(31), pixel(64)]).toEqual([2, true, [77, 77, 77, 255], [77, 77, 77, 255]]);
  for (const x of [32, 40, 63]) expect(pixel(x)[2] / (pixel(x)[0] + pixel(x)[2])).toBeCloseTo((x - 31.5) / 32, 1);
  for (const options of [{ vertices: true }, { pointSize: 2 }]) {
    expect(await paintCloud(engine, mesh, PARALLEL, options)).toMatchObject({ count: 4 });
  }
  expect((await paintCloud(engine, mesh, PARALLEL, { occluder: { mesh: squares([[2, -1]]) } })).count).toBe(0);
});

test('a wireframe loses the stretch of a line that a face covers', async () => {
  const mesh = squares([
    [0.5, -2],
    [1.5, -3],
  ]);
  const length = async (options) => {
    const { count, screen } = await wireframeOf(engine, mesh, PARALLEL, options);
    const each = (i) => Math.hypot(screen[8 * i + 4] - screen[8 * i], screen[8 * i + 5] - screen[8 * i + 1]);
    return Array.from({ length: count }, (_, i) => each(i) / 16).reduce((sum, value) => sum + value, 0);
  };
  expect(await length({ cull: 'back' })).toBeCloseTo(16 + 4 * Math.SQRT2, 4);
  expect(await length({ hideLines: true })).toBeCloseTo(16 + 3 * Math.SQRT2, 2);
  expect(await length({ cull: 'front', hideLines: true })).toBe(0);
});

test('an occluder without triangles, or with a negative tolerance, is refused', async () => {
  const cloud = cloudOf([[0, 0, -1]]);
  await expect(shown(cloud, PINHOLE, { mesh: cloud })).rejects.toMatchObject({ field: 'occluder.mesh' });
  const occluder = { mesh: squares([[1, -2]]), tolerance: -1 };
  await expect(shown(cloud, PINHOLE, occluder)).rejects.toMatchObject({ field: 'occluder.tolerance' });
});
