import { expect, test } from 'vitest';
import { ClipspaceError } from '../../src/core/errors.js';
import { readCamera } from '../../src/io/camera/read.js';
import * as files from './camera-files.js';

const { KITTI, COLMAP_CAMERAS, COLMAP_IMAGES, ROS, OPENCV, RIG, NATIVE } = files;
const SIZE = { width: 1200, height: 400 };
const colmap = (from, to) => [COLMAP_CAMERAS.replace(from, to), COLMAP_IMAGES.replace(from, to)];

async function expectRefusal(code, texts, message, options) {
  const source = Array.isArray(texts) ? texts.map((text) => Buffer.from(text)) : Buffer.from(texts);
  const name = Array.isArray(texts) ? ['a', 'b'] : 'f';
  const error = await readCamera(source, { name, ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ClipspaceError);
  expect(error.message).toContain(message);
  expect(error.code).toBe(code);
}

const table = (...rows) => rows.map(([message, texts, options]) => ({ message, texts, options }));

test.each(
  table(
    ['f, line 1: the file is empty', ''],
    ['f, line 2: the file starts with "ply"; expected KITTI', '\nply\n'],
    ['f, line 1: this is not valid XML', '<?xml version="1.0"?>'],
    ['not the cameras.bin or images.bin', '\x01\0\0\0\0\0\0\0'],
    ['f, line 6: Tr_velo_to_cam has 11 numbers; expected 12', KITTI.slice(0, -4)],
    ['f, line 3: the pose of the scanner is missing', KITTI.replace(/Tr_.*/, '')],
    ['expected R0_rect', KITTI.replace(/R0_.*/, '')],
    ['f, line 3: "42,5" is not a finite number; write a decimal point', KITTI.replace('42', '42,5')],
    ['f, line 7: the field "p0" appears twice', KITTI + KITTI],
    ['give calib_velo_to_cam.txt too', files.KITTI_CAM_TO_CAM],
    ['give calib_cam_to_cam.txt too', files.KITTI_VELO_TO_CAM],
    ['give images.txt too', COLMAP_CAMERAS],
    ['give cameras.txt too', COLMAP_IMAGES],
    ['b, line 4: the image needs camera "9"', colmap('1 0002', '9 0002')],
    ['a, line 2: the camera model "NEW" is not supported', colmap('PINHOLE', 'NEW'), { camera: '0002' }],
    ['a, line 2: PINHOLE has 3 parameters; expected 4', colmap(' 240', ''), { camera: '0002' }],
    ['b, line 4: the quaternion has length 0', colmap('2 1 0', '2 0 0'), { camera: '0002' }],
    ['b, line 3: expected IMAGE_ID', colmap(' 5 6', ' 5')],
    ['b, line 1: the comment promises 3 images, but the file ends after 2', colmap(/3 1 0.*\n.*/, '')],
    ['f, line 7: this is not valid YAML', ROS.slice(0, 110)],
    ['f, line 7: "data" has "5O0"; expected a number', ROS.replace('500', '5O0')],
    ['"camera_matrix" has 8 numbers; expected 9', ROS.replace('500,', '')],
    ['row by row', ROS.replace(/\[500.*/, '[500, 0, 0, 0, 400, 0, 320, 240, 1]')],
    ['f, line 8: "distortion_model" has "omni"', ROS.replace('plumb_bob', 'omni')],
    ['distortion_coefficients is missing', ROS.replace('distortion_coefficients', 'dist')],
    ['or those of a fisheye', OPENCV.replace(/\[ -2.*/, '[1, 2, 3, 4]')],
    ['f, line 14: a second document', `${ROS}---\n${ROS}`],
    ['binning is not supported', files.ROS_MESSAGE.replace('binning_x: 0', 'binning_x: 2')],
    ['region of interest', files.ROS_MESSAGE.replace('  width: 0', '  width: 100')],
    ['f, line 4: lidar2cam does not end in 0, 0, 0, 1', RIG.replace('[0, 0, 0, 1]', '[3, 0, 0, 1]')],
    [
      'f, line 3: "version" has 3; expected 1 or 2, so the file needs a later',
      NATIVE.replace(': 1,', ': 3, "new": 0,'),
    ],
    ['f, line 1: version is missing', NATIVE.replace('"version": 1,', '')],
    ['f, line 2: "fromat" is not a field', NATIVE.replace('format', 'fromat')],
    ['f, line 10: "neer" is not a field; expected one of name, width', NATIVE.replace('near', 'neer')],
    ['f, line 15: "orign" is not a field', NATIVE.replace('origin', 'orign')],
    ['f, line 7: the field "fx" appears twice', NATIVE.replace('fy', 'fx')],
    ['f, line 12: camera "front" appears twice', NATIVE.replace('plan', 'front')],
    ['f, line 5: camera "front": fx is -1', NATIVE.replace('500', '-1'), { camera: 'front' }],
    ['f, line 12: camera "plan": matrix has 15 numbers', NATIVE.replace('[0.5,', '['), { camera: 'plan' }],
    ['f, line 17: expected a comma or }, but the file ends', NATIVE.slice(0, -2)],
  ),
)('a bad file: $message', ({ texts, message, options }) => expectRefusal('invalid-file', texts, message, options));

const many = Array.from({ length: 25 }, (_, i) => `${i} 1 0 0 0 0 0 0 1 ${i}.png\n\n`).join('');
test.each(
  table(
    ['f: there are 2 cameras; choose one of "front", "plan"', NATIVE],
    ['f: no camera is named "p2"; choose one of "P0", "P1", "P2", "P3"', KITTI, { camera: 'p2' }],
    ['"19.png" and 5 more', [COLMAP_CAMERAS, many]],
    ['camera "P2" has no image size; give a width and a height', KITTI],
    ['camera "CAM_FRONT" has no image size', RIG.replace('810', '960')],
    ['is for 640 × 480 pixels, and cannot be scaled to 1200 × 400', ROS, SIZE],
    ['height is undefined', ROS, { width: 640 }],
    ['near is -1', ROS, { near: -1 }],
    ['camera is 2', KITTI, { camera: 2 }],
    ['name has 2 names; expected 1', ROS, { name: ['a', 'b'] }],
    ['far cannot be set', NATIVE, { camera: 'plan', far: 10 }],
  ),
)('a bad call: $message', ({ texts, message, options }) => expectRefusal('invalid-input', texts, message, options));

const levels = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]\n`);
test.each(
  table(
    ['f, line 8: the file expands past 2,097,152 values', `a0: &a0 0\n${levels.join('')}${ROS}`],
    ['nest more than 32 deep', `a:\n${'- '.repeat(50_000)}x\nb: 1`],
    ['nest more than 32 deep', '['.repeat(100_000)],
    ['a YAML camera file may have at most', ROS + ' '.repeat(2 ** 20)],
    ['a JSON camera file may have at most', NATIVE + ' '.repeat(2 ** 25)],
    ['f, line 7: the line is longer than the limit', KITTI + ' '.repeat(2 ** 26 + 1)],
  ),
)('past a limit: $message', ({ texts, message }) => expectRefusal('limit-exceeded', texts, message));

test('every stream is released when one file fails', async () => {
  const streams = ['nonsense', ROS].map((text) => new Blob([text]).stream());
  await expect(readCamera(streams)).rejects.toThrow('input[0], line 1');
  expect(streams.map(({ locked }) => locked)).toEqual([false, false]);
});

test('files go by their own names', async () => {
  const sources = [new File([COLMAP_CAMERAS], 'cameras.txt'), new File([COLMAP_IMAGES], 'images.txt')];
  await expect(readCamera(sources)).rejects.toThrow('cameras.txt, images.txt: there are 3 cameras');
});
