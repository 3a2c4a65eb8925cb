import { describe, expect, test } from 'vitest';
import { calibratedView } from '../../src/camera/calibrated.js';
import { ClipspaceError, createEngine } from '../../src/index.js';
import { writeCamera } from '../../src/io/camera/native.js';
import { readCamera, readCameras } from '../../src/io/camera/read.js';
import { expectClose } from '../support/assert.js';
import * as files from './camera-files.js';
import { mutate, randomFrom, streamOf } from './support.js';

const { KITTI, COLMAP_CAMERAS, COLMAP_IMAGES, ROS, OPENCV, RIG, NATIVE } = files;
const engine = await createEngine({ backend: 'reference' });
const SIZE = { width: 1200, height: 400 };
const COLMAP = [COLMAP_CAMERAS, COLMAP_IMAGES];
const sourcesOf = (texts) => (Array.isArray(texts) ? texts.map((text) => Buffer.from(text)) : Buffer.from(texts));
const read = (texts, options?) => readCamera(sourcesOf(texts), { name: 'f', ...options });

async function expectPixel(view, point, xyw) {
  const { screen } = await engine.project(Float64Array.from(point), await view);
  expectClose([screen[0], screen[1], screen[3]], xyw, 1e-4);
}

describe('KITTI', () => {
  test.each([
    ['object', KITTI, SIZE],
    ['tracking', files.KITTI_TRACKING, SIZE],
    ['odometry', files.KITTI_ODOMETRY, SIZE],
    ['raw', [files.KITTI_VELO_TO_CAM, files.KITTI_CAM_TO_CAM], {}],
  ])('%s files give P2, from the scanner', async (_, texts, options) => {
    const view = await read(texts, options);
    expect(view.viewport).toEqual({ x: -0.5, y: -0.5, ...SIZE });
    await expectPixel(view, [6, -0.5, 1], [748.4, 250, 5]);
  });

  test('takes another camera, pose and range', async () => {
    await expectPixel(read(KITTI, { ...SIZE, camera: 'P1' }), [6, -0.5, 1], [670, 250, 5]);
    const worldToCamera = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
    const view = await read(KITTI, { ...SIZE, worldToCamera, near: 4, far: 6 });
    expect((await engine.project(Float32Array.of(0, 0, 3, 0, 0, 5, 0, 0, 7), view)).sources).toEqual(Uint32Array.of(1));
  });

  test("knows the size of KITTI's own cameras, unless told another", async () => {
    const text = KITTI.replaceAll('700', '7.215377e+02');
    expect((await read(text)).viewport).toMatchObject({ width: 1242, height: 375 });
    await expectPixel(read(text, { width: 621, height: 200 }), [6, 0, 0], [608.4, 180, 5]);
    // Twice the size of their pictures is the same picture.
    await expectPixel(read(text, { width: 2484, height: 750 }), [6, 0, 0], [1217.3, 360.5, 5]);
  });
});

describe('COLMAP', () => {
  test('has a camera for each image, in order, with pixel centres moved to integers', async () => {
    const cameras = await readCameras(sourcesOf([COLMAP_IMAGES, COLMAP_CAMERAS]));
    expect([...cameras.keys()]).toEqual(['left side.jpg', '0002', '0001']);
    await expectPixel(cameras.get('left side.jpg'), [0.5, -1, 3], [419.5, 279.5, 5]);
  });

  // The point is at u = 0.2, v = 0.1.
  const s = 0.05;
  const theta = Math.atan(Math.sqrt(s));
  const series = (x, ...k) => k.reduce((sum, each, i) => sum + each * x ** (i + 1), 1);
  const fisheye = (...k) => (theta / Math.sqrt(s)) * series(theta ** 2, ...k);
  const tangential = [2 * 0.01 * 0.02 + 0.02 * (s + 0.08), 0.01 * (s + 0.02) + 2 * 0.02 * 0.02];
  const rational = series(s, 0.1, 0.2, 0.3) / series(s, 0.4, 0.5, 0.6);
  test.each(
    [
      ['SIMPLE_PINHOLE', '500', '', 1],
      ['SIMPLE_RADIAL', '500', '0.1', series(s, 0.1)],
      ['RADIAL', '500', '0.1 0.2', series(s, 0.1, 0.2)],
      ['OPENCV', '500 400', '0.1 0.2 0.01 0.02', series(s, 0.1, 0.2), tangential],
      ['FULL_OPENCV', '500 400', '0.1 0.2 0.01 0.02 0.3 0.4 0.5 0.6', rational, tangential],
      ['SIMPLE_FISHEYE', '500', '', fisheye()],
      ['FISHEYE', '500 400', '', fisheye()],
      ['SIMPLE_RADIAL_FISHEYE', '500', '0.1', fisheye(0.1)],
      ['RADIAL_FISHEYE', '500', '0.1 0.2', fisheye(0.1, 0.2)],
      ['OPENCV_FISHEYE', '500 400', '0.1 0.2 0.3 0.4', fisheye(0.1, 0.2, 0.3, 0.4)],
    ].map(([model, focals, k, radial, shift = [0, 0]]) => ({ model, focals, k, radial, shift })),
  )('$model', async ({ model, focals, k, radial, shift }) => {
    const view = read([`1 ${model} 640 480 ${focals} 320 240 ${k}`, COLMAP_IMAGES], { camera: '0001' });
    const fy = Number(focals.slice(-3));
    const pixel = [319.5 + 500 * (0.2 * radial + shift[0]), 239.5 + fy * (0.1 * radial + shift[1])];
    await expectPixel(view, [1, 0.5, 5], [...pixel, 5]);
  });

  test('counts lines across blocks, and past a line longer than one', async () => {
    const image = (i) => `${i} 1 0 0 0 0 0 0 1 ${i}.png\r\n${'1.5 2.5 -1 '.repeat(i === 2 ? 120_000 : 40_000)}\r\n`;
    const images = streamOf(Buffer.from(`${[1, 2, 3, 4].map(image).join('')}oops`), 65_521);
    await expect(readCameras([Buffer.from(COLMAP_CAMERAS), images])).rejects.toThrow('input[1], line 9: expected');
  });
});

describe('ROS and OpenCV', () => {
  const json = JSON.stringify({
    image_width: 640,
    image_height: 480,
    camera_matrix: { type_id: 'opencv-matrix', data: [500, 0, 320, 0, 400, 240, 0, 0, 1] },
    dist_coeffs: [[-0.2, 0, 0, 0, 0]],
  });
  const aliased = `first: &k [500, 0, 320, 0, 400, 240, 0, 0, 1]\n${ROS.replace(/\[500.*/, '*k')}`;
  test.each([ROS, files.ROS_MESSAGE, OPENCV, OPENCV.replace('\n', '\n---\n'), json, aliased])('form %#', (text) =>
    expectPixel(read(text), [1, 0.5, 5], [419, 279.6, 5]),
  );

  test('keeps a serial number as the name', async () => {
    expect([...(await readCameras(sourcesOf([ROS, OPENCV]))).keys()]).toEqual(['0042', 'camera']);
  });

  test.each([
    ['distortion_model: equidistant', [1, 2, 3, 4], 'fisheye'],
    ['fisheye_model: 1', [0, 0, 0, 0], 'fisheye'],
    ['fisheye_model: 0', [1, 2, 3, 4], 'brown-conrady'],
    ['distortion_model: rational_polynomial', [1, 2, 3, 4, 5, 6, 7, 8], 'brown-conrady'],
  ])('%s', async (line, coefficients, model) => {
    const text = ROS.replace(/distortion_model.*/, line).replace(/\[-0.2.*/, `[${coefficients}]`);
    expect((await read(text)).lens).toMatchObject({ model, coefficients });
  });

  test('a camera without distortion has no lens, so that it can clip a mesh', async () => {
    expect((await read(ROS.replace('-0.2', '0'))).lens).toBeUndefined();
  });

  test('is scaled to a smaller copy of its image, about the corner', () =>
    expectPixel(read(ROS, { width: 320, height: 240 }), [1, 0.5, 5], [419.5 / 2 - 0.5, 280.1 / 2 - 0.5, 5]));
});

test("a rig of cam2img and lidar2cam has nuScenes's size", async () => {
  for (const text of [RIG, `{ "images": ${RIG} }`]) {
    const view = await read(text);
    expect(view.viewport).toMatchObject({ width: 1600, height: 900 });
    await expectPixel(view, [1, 6, -0.5], [1010, 590, 5]);
  }
});

describe('camera JSON', () => {
  test('reads version 1, also with comments and trailing commas', async () => {
    for (const text of [NATIVE, `// rig\n${NATIVE.replace('"Infinity"', '"Infinity", /* no\nfar plane */')}`]) {
      await expectPixel(read(text, { camera: 'front' }), [1, 0.5, 3], [419, 279.6, 5]);
      await expectPixel(read(text, { camera: 'plan' }), [1, 0.5, 3], [150, 75, 1]);
    }
  });

  test('gives back every field exactly', async () => {
    const view = {
      matrix: Array.from({ length: 16 }, (_, i) => Math.PI ** (i - 8)),
      viewport: { x: -0.5, y: 3, width: 7, height: 9, minDepth: 0.25, maxDepth: 0.75, origin: 'bottom-left' },
      depthRange: 'minus-one-to-one',
      clipPlanes: [[1, 0, 0, -5400000.1]],
      range: { first: 2, count: 3 },
      lens: { model: 'fisheye', coefficients: [0.1, 0, 0, 1e-9], fx: 5, fy: 6, cx: 3, cy: 4 },
    };
    const calibration = { ...SIZE, fx: 500, fy: 400, cx: 1 / 3, cy: 240, skew: 1, near: 2, far: Infinity };
    const projection = { ...SIZE, projection: [Float64Array.of(7, 0, 6, 4), [0, 7, 1, 0], [0, 0, 1, 0]] };
    const cameras = new Map([
      ['2', { ...view, matrix: Float64Array.from(view.matrix) }],
      ['1', calibration],
      ['__proto__ "é"\n', projection],
    ]);
    const file = await writeCamera(cameras);
    expect(JSON.parse(Buffer.from(file).toString()).cameras[1]).toEqual({ ...calibration, name: '1', far: 'Infinity' });
    expect([...(await readCameras(file))]).toEqual([
      ['2', view],
      ['1', calibratedView(calibration)],
      ['__proto__ "é"\n', calibratedView(projection)],
    ]);
    expect(await readCamera(await writeCamera(view))).toEqual(view);
  });

  test.each([
    [{ ...SIZE, fx: 0 }, 'camera "camera": fx is 0'],
    [new Map([['a', { viewport: SIZE }]]), 'camera "a": view.matrix is undefined'],
    [new Map(), 'empty Map'],
    [[], 'a Map of them'],
    [null, 'is null'],
  ])('writes no file that could not be read: %#', async (cameras, message) => {
    await expect(writeCamera(cameras)).rejects.toMatchObject({
      code: 'invalid-input',
      message: expect.stringContaining(message),
    });
  });
});

const SAMPLES = [
  ['KITTI', [KITTI], SIZE],
  ['COLMAP cameras', COLMAP, {}],
  ['COLMAP images', [COLMAP_IMAGES, COLMAP_CAMERAS], {}],
  ['ROS', [ROS], {}],
  ['OpenCV', [OPENCV], {}],
  ['a rig', [RIG], {}],
  ['camera JSON', [NATIVE], {}],
];

describe.each(SAMPLES)('%s', (_, [text, ...others], options) => {
  const readWith = (bytes) => readCameras([bytes, ...sourcesOf(others)], { name: 'f', ...options });

  test('reads the same however it was saved', async () => {
    const clean = await readWith(Buffer.from(text));
    const saved = [
      Buffer.from(`\ufeff${text}`),
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
      Buffer.from(text.replaceAll('\n', '\r\n')),
      Buffer.from(text.replaceAll('\n', '\r')),
      Buffer.from(`\n# caf\xe9\n${text.replaceAll('\n', ' \n\n# note\n')}`, 'latin1'),
      Buffer.from(text.replaceAll('\n\n', '\n').trimEnd()),
    ];
    for (const bytes of saved) expect(await readWith(streamOf(bytes, 7))).toEqual(clean);
  });

  test('mutations give cameras, or an error that says where', async () => {
    const random = randomFrom(text.length);
    let refused = 0;
    for (let run = 0; run < 200; run++) {
      const result = await readWith(mutate(Buffer.from(text), random)).catch((error) => error);
      if (result instanceof Map) {
        expect((await engine.project(new Float32Array(3), [...result.values()])).length).toBeGreaterThan(0);
        continue;
      }
      expect(result).toBeInstanceOf(ClipspaceError);
      expect(result.message).toMatch(/^f\S*, line \d+: \P{C}+$/u);
      refused++;
    }
    expect(refused).toBeGreaterThan(50);
  });
});
