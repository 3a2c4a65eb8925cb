import { afterAll, describe, expect, test } from 'vitest';
import { colorFromPhotos } from '../../src/cloud/index.js';
import { createEngine } from '../../src/index.js';
import { cameraAt, castRay, street, survey, truthAt } from '../support/ray-cast.js';

const engine = await createEngine({ backend: 'wasm', threads: 1 });
afterAll(() => engine.destroy());

/** What the pinhole of `cameraAt` shows of boxes. A box's red is its number from 1, and the sky's is 0. */
function photograph(boxes, eye, target, size) {
  const { width, height } = size;
  const camera = cameraAt(eye, target, size);
  const length = Math.hypot(...target.map((value, axis) => value - eye[axis]));
  const [x, y, z] = target.map((value, axis) => (value - eye[axis]) / length);
  const flat = Math.hypot(x, y);
  const data = new Uint8Array(4 * width * height).fill(255);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const right = (camera.pixel * ((pixel % width) + 0.5 - width / 2)) / flat;
    const up = (camera.pixel * (height / 2 - Math.floor(pixel / width) - 0.5)) / flat;
    const ray = [x + right * y - up * z * x, y - right * x - up * z * y, z + up * flat * flat];
    data[4 * pixel] = 1 + castRay(boxes, eye, ray).box;
  }
  return { camera, name: String(eye), read: () => ({ view: camera.view, photo: { width, height, data } }) };
}

/** A photo that is all one shade of red. */
function plain(red, eye, target = [0, 0, 0], { width = 64, height = 36, alpha = 255 } = {}) {
  const data = new Uint8Array(4 * width * height).map((_, at) => [red, 0, 0, alpha][at % 4]);
  const { view } = cameraAt(eye, target, { width, height });
  return { name: `red ${red}`, read: () => ({ view, photo: { width, height, data } }) };
}

const ONE_POINT = { positions: new Float32Array(3), attributes: {} };

describe('colorFromPhotos', () => {
  test('gives 95% of the seen points of a street their own colour', async () => {
    const boxes = street();
    const positions = survey(boxes, 0.2);
    const photos = [2, 20, 38].flatMap((x) => [
      photograph(boxes, [x, -1, 2.5], [x + 20, 4, 2], { width: 480, height: 270 }),
      photograph(boxes, [x + 20, 1, 2.5], [x, -4, 2], { width: 480, height: 270 }),
    ]);
    const { color, seen } = await colorFromPhotos(engine, { positions, attributes: {} }, photos);
    // Every seventh point is judged, those on outlines too.
    const sample = positions.filter((_, at) => Math.floor(at / 3) % 7 === 0);
    const [framed, inSight, nearSight] = [new Set(), new Set(), new Set()];
    const pointAt = (i) => [...sample.subarray(3 * i, 3 * i + 3)];
    for (const { camera } of photos) {
      for (const i of (await engine.project(sample, camera.view)).sources) {
        framed.add(i);
        if (truthAt(boxes, camera, pointAt(i), 0) === 'visible') inSight.add(i);
        if (inSight.has(i) || nearSight.has(i) || truthAt(boxes, camera, pointAt(i)) !== 'hidden') nearSight.add(i);
      }
    }
    const isOwn = (i) => {
      const box = boxes[color[21 * i] - 1];
      return box && pointAt(i).every((value, axis) => value > box[axis] - 1e-6 && value < box[axis + 3] + 1e-6);
    };
    const behind = [...framed].filter((i) => !nearSight.has(i));
    expect(inSight.size).toBeGreaterThan(3000);
    expect([...inSight].filter(isOwn).length / inSight.size).toBeGreaterThanOrEqual(0.95);
    // Of those that are hidden in every photo, away from outlines, few take a colour.
    expect(behind.length).toBeGreaterThan(3000);
    expect(behind.filter((i) => seen[7 * i]).length / behind.length).toBeLessThanOrEqual(0.05);
  });

  test.each([
    ['near', plain(1, [5, 0, 0]), plain(2, [6, 0, 0])],
    ['central', plain(1, [5, 0, 0]), plain(2, [5, 0, 0], [0, 3, 0])],
    ['fine', plain(1, [8, 0, 0], [0, 0, 0], { width: 128, height: 72 }), plain(2, [5, 0, 0])],
    ['opaque', plain(1, [8, 0, 0]), plain(2, [5, 0, 0], [0, 0, 0], { alpha: 0 })],
  ])('prefers the %s photo, in either order', async (_, better, worse) => {
    for (const photos of [
      [better, worse],
      [worse, better],
    ]) {
      expect([...(await colorFromPhotos(engine, ONE_POINT, photos)).color]).toEqual([1, 0, 0]);
    }
  });

  test('reads the cloud once, and hides points across its uploads', async () => {
    // The last two points are in sight, and one of them hides the first. The rest are behind the camera.
    const count = 2 ** 21 + 2;
    const positions = new Float32Array(3 * count).fill(50);
    positions.set([-20, 0.01, 0.01]);
    positions.set([0, 0.001, 0.001, 0, 1, 1], 3 * count - 6);
    const own = new Uint8Array(3 * count).fill(7);
    let passes = 0;
    async function* chunks() {
      passes++;
      for (const [first, end] of [
        [0, 1000],
        [1000, count],
      ]) {
        yield {
          first,
          positions: positions.subarray(3 * first, 3 * end),
          attributes: { color: own.subarray(3 * first, 3 * end) },
        };
      }
    }
    const cloud = { name: 'scan', attributes: ['color'], float64: false, chunks };
    const { color, seen, unseen } = await colorFromPhotos(engine, cloud, [plain(2, [6, 0, 0]), plain(1, [5, 0, 0])]);
    expect([...color.subarray(0, 3), ...color.subarray(-9)]).toEqual([7, 7, 7, 7, 7, 7, 1, 0, 0, 1, 0, 0]);
    expect({ passes, unseen, last: [...seen.subarray(-3)] }).toEqual({ passes: 1, unseen: count - 2, last: [0, 1, 1] });
    expect(own.at(-1)).toBe(7);
  });

  test('names the photos that it skips, and goes on', async () => {
    const error = new Error('it is gone');
    const small = { ...plain(2, [1, 0, 0]).read(), photo: { width: 1, height: 1, data: new Uint8Array(4) } };
    const photos = [
      { name: 'a', read: () => Promise.reject(error) },
      plain(1, [5, 0, 0]),
      { name: 'b', read: () => small },
    ];
    const [warnings, shares] = [[], []];
    const options = { onWarning: (message) => warnings.push(message), onProgress: (share) => shares.push(share) };
    const { color, skipped } = await colorFromPhotos(engine, ONE_POINT, photos, options);
    expect([...color]).toEqual([1, 0, 0]);
    expect(skipped).toMatchObject([
      { name: 'a', error },
      { name: 'b', error: { field: 'photo' } },
    ]);
    expect(warnings).toEqual([
      'a is skipped: it is gone',
      'b is skipped: photo is 1 × 1 pixels, but the viewport is 64 × 36',
    ]);
    expect(shares).toEqual([0, 1 / 3, 2 / 3, 1]);
  });

  test('stops when it is aborted, takes an empty cloud, and refuses what is no photo', async () => {
    const controller = new AbortController();
    const photos = [plain(1, [5, 0, 0])];
    const options = { signal: controller.signal, onProgress: () => controller.abort('enough') };
    await expect(colorFromPhotos(engine, ONE_POINT, photos, options)).rejects.toBe('enough');
    expect(await colorFromPhotos(engine, { positions: new Float32Array(), attributes: {} }, photos)).toMatchObject({
      unseen: 0,
    });
    await expect(colorFromPhotos(engine, ONE_POINT, [{ name: 'a' }])).rejects.toMatchObject({
      field: 'photos[0].read',
    });
  });
});
