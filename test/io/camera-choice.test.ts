import { describe, expect, test } from 'vitest';
import { readCamera, readCameras } from '../../src/io/camera/read.js';
import { KITTI, NATIVE, OPENCV, RIG, ROS, ROS_MESSAGE } from './camera-files.js';

/** A COLMAP model in which each image's camera has the origin at a depth of its index. */
const model = (...names) => [
  '1 PINHOLE 640 480 500 500 320 240',
  names.map((name, i) => `${i} 1 0 0 0 0 0 ${i} 1 ${name}\n\n`).join(''),
];

async function read(texts, options = {}, reader = readCamera) {
  const warnings = [];
  const sources = [texts].flat().map((text) => Buffer.from(text));
  const view = await reader(sources, { name: 'f', onWarning: (message) => warnings.push(message), ...options });
  return { view, warnings };
}
const containing = (parts) => parts.map((part) => expect.stringContaining(part));

describe("a photo's camera", () => {
  test.each([
    ['photos/rear/1.png', ['1.png', 'rear/1.png'], 1],
    ['photos/rear/1.png', ['rear/1.png', '1.png'], 0],
    ['photos/arrear/1.png', ['rear/1.png', '1.png'], 1],
    ['11.png', ['1.png', '11.png'], 1],
    ['1.png', ['11.png', '1.png'], 1],
    ['C:\\photos\\rear\\1.png', ['1.png', 'rear/1.png'], 1],
    ['rear/./x/../1.png', ['1.png', 'rear\\1.png'], 1],
    ['a/CAM.2.jpg', ['CAM', 'CAM.2'], 1],
    ['a/1.png', ['1', '1.png'], 1],
    ['a/rear/1.png', ['1.png', 'rear/1'], 1],
    ['e\u0301.png', ['e.png', '\u00e9.png'], 1],
  ])('%s among %j is number %i', async (photo, names, index) => {
    const { view, warnings } = await read(model(...names), { photo });
    expect([view.matrix[15], warnings]).toEqual([index, []]);
  });

  test.each([
    ['1.png', ['front/1.png', 'rear/1.png'], 'none is named as the photo "1.png" is; choose one of "front/1.png"'],
    ['1.png', ['11.png', '21.png'], 'none is named'],
    ['', ['1.png', '.'], 'none is named'],
    ['a/1.png', ['2.png', 'a/1.png', './a/1.png'], 'fits 2 cameras; choose one of "a/1.png", "./a/1.png"'],
  ])('%j among %j is in doubt', (photo, names, message) =>
    expect(read(model(...names), { photo })).rejects.toMatchObject({
      code: 'invalid-input',
      field: 'camera',
      message: expect.stringContaining(message),
    }),
  );

  test('gives way to the camera that is named', async () => {
    const { view, warnings } = await read(model('1.png', '2.png'), { photo: '1.png', camera: '2.png' });
    expect([view.matrix[15], warnings]).toEqual([1, []]);
  });

  const size = { width: 1200, height: 400 };
  test.each([
    ['image_2/0.png', KITTI, 'P2', [], size],
    ['P0.png', KITTI, 'P2', ['may belong to "P0"'], size],
    ['image_03/data/0.png', KITTI, 'P2', ['may belong to "P3"'], size],
    ['0.png', ROS, '0042', []],
    ['small/1.png', model('1.jpg'), '1.jpg', []],
    ['2.png', model('1.png'), '1.png', ['camera "1.png" is used, though it is not named as the photo "2.png" is']],
    ['1.png', model('rear/1.png', '1.png'), '1.png', ['may belong to "rear/1.png"']],
  ])(
    'for %s is the only, usual or exact one, with a warning if another may be meant',
    async (photo, texts, camera, expected, options = {}) => {
      const { view, warnings } = await read(texts, { ...options, photo });
      expect(view).toEqual((await read(texts, { ...options, camera })).view);
      expect(warnings).toEqual(containing(expected));
    },
  );
});

describe('what is passed over', () => {
  const POSED = `${OPENCV}rvec: [0, 0, 1.57]\ntvec: [0, 0, 5]\n`;
  const P = (shift) => `projection_matrix: [500, 0, 320, ${shift}, 0, 400, 240, 0, 0, 0, 1, 0]\n`;
  test.each([
    ['nothing', ROS + P(0), []],
    ['nothing in a message', ROS_MESSAGE, []],
    ['a rectified camera', ROS + P(-45), ['f, line 13: "projection_matrix" is not used']],
    ['a rectifying turn', `${ROS}${P(0)}R: [0, 1, 0, -1, 0, 0, 0, 0, 1]`, ['also holds a rectified camera']],
    ['a pose that is read', POSED, []],
    ['half a pose', `${OPENCV}tvec: [0, 0, 5]`, ['"tvec" is not used']],
    ['a second pose', `${POSED}T: [0, 0, 1]`, ['"T" is not used: the pose is that of rvec and tvec']],
    ['the poses of a board', `${OPENCV}Extrinsic_Parameters: [1, 2, 3, 4, 5, 6]`, ['"Extrinsic_Parameters" is not']],
    ['a nested pose', `${OPENCV}lidar: { pose: { x: 1 } }`, ['"pose" is not used']],
    ['a rectified camera that is declined', ROS + P(-45), [], { rectified: false }],
    ['a rectified camera that is taken', ROS + P(-45), [], { rectified: true }],
    ['a baseline with a turn', `${ROS}${P(-45)}R: [0, 1, 0, -1, 0, 0, 0, 0, 1]`, ['baseline'], { rectified: true }],
    [
      'a pose as R and T',
      `${ROS}R: [0, 1, 0, -1, 0, 0, 0, 0, 1]\nT: [0, 0, 1]`,
      ['"R" is not used: the points', '"T"'],
    ],
    ['a pose that moves nothing', `${OPENCV}rvec: [0, 0, 0]`, []],
    ['a pose that is replaced', POSED, [], { worldToCamera: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1] }],
    ['a second lens', `${ROS}D: [0.1, 0, 0, 0, 0]`, ['"D" is not used, since "distortion_coefficients" is']],
    ["a rig's lens", RIG.replace('"cam2img"', '"distortion": [0.1, 0, 0, 0], "cam2img"'), ['"distortion" is not used']],
  ])('%s', async (_, text, expected, options = {}) => {
    for (const reader of [readCamera, readCameras]) {
      expect((await read(text, options, reader)).warnings).toEqual(containing(expected));
    }
  });

  test('a choice, where every camera is read', async () => {
    expect((await read(NATIVE, { camera: 'plan' }, readCameras)).warnings).toEqual(containing(['camera is not used']));
  });
});

const FAR = NATIVE.replace('"Infinity"', '100');
const ROW_BY_ROW = [1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 2, 0, 0, 0, 1];
test.each([
  ['camera', 'invalid-input', NATIVE, {}],
  ['camera', 'invalid-input', NATIVE, { camera: 'back' }],
  ['photo', 'invalid-input', NATIVE, { photo: 1 }],
  ['onWarning', 'invalid-input', ROS, { onWarning: true }],
  ['width', 'invalid-input', KITTI, {}],
  ['width', 'invalid-input', ROS, { width: 100, height: 100 }],
  ['height', 'invalid-input', ROS, { width: 100 }],
  ['near', 'invalid-input', ROS, { near: 0 }],
  ['near', 'invalid-input', FAR, { camera: 'front', near: 200 }],
  ['near', 'invalid-input', NATIVE, { camera: 'plan', near: 1 }],
  ['near', 'invalid-file', NATIVE.replace('0.5,', '-1,'), { camera: 'front' }],
  ['far', 'invalid-input', ROS, { far: 0.01 }],
  ['far', 'invalid-input', ROS, { near: 2, far: 1 }],
  ['worldToCamera', 'invalid-input', ROS, { worldToCamera: ROW_BY_ROW }],
  ['worldToCamera', 'invalid-file', NATIVE.replace(/\[1, 0.*]/, `[${ROW_BY_ROW}]`), { camera: 'front' }],
  [undefined, 'invalid-file', NATIVE.replace('500', '-1'), { camera: 'front' }],
  [undefined, 'invalid-file', RIG.replace(/\[\[1, 0, 0, 0.*/, '[[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 2]]'), {}],
])('an error has the field %s and the code %s (%#)', (field, code, text, options) =>
  expect(read(text, options)).rejects.toMatchObject({ field, code }),
);
