// Poses, photos, pipes and lenses, as users bring them.
import * as fs from 'node:fs';
import jpeg from 'jpeg-js';
import { expect, test } from 'vitest';
import { worldToCameraFrom } from '../../src/camera/index.js';
import { projectCloud, reduceView, samplePhoto } from '../../src/cloud/index.js';
import { createEngine } from '../../src/index.js';
import { readCamera, readPhoto } from '../../src/io/index.js';
import { clipspace, inEmptyFolders, ok, PINHOLE, readPng, rowsOf, writeCameras, writeTable } from './support.js';

inEmptyFolders();

const near = (...values) => values.map((value) => expect.closeTo(value, 2));
const Q = Math.SQRT1_2;
const posed = (pose, direction, order, axes = 'opencv') =>
  `project p.csv --camera c.json -o - --pose ${pose} --pose-direction ${direction} --pose-order ${order} --pose-axes ${axes}`;
const placeOf = async (line) => rowsOf(await ok(line)).flatMap(([, x, y, , w]) => [x, y, w]);
const scene = (camera = {}, point = '1,0,5') => {
  writeTable('p.csv', 'x,y,z', [point]);
  writeCameras('c.json', { ...PINHOLE, ...camera });
};

// A quarter turn about z and then (2, 0, 5) take the point to (2, 1, 10).
test.each([
  ['0,-1,0,2,1,0,0,0,0,0,1,5,0,0,0,1', 'world-to-camera', 'rows', 'opencv'],
  ['0,1,0,-1,0,0,0,0,1,2,0,5', 'world-to-camera', 'columns', 'opencv'],
  ['0,1,0,0,-1,0,0,2,0,0,1,-5', 'camera-to-world', 'rows', 'opencv'],
  ['0,-1,0,0,-1,0,0,0,0,0,-1,0,0,2,-5,1', 'camera-to-world', 'columns', 'opengl'],
  ['0,0,1,5,0,1,0,-2,-1,0,0,0', 'world-to-camera', 'rows', 'ros-body'],
  [`0,2,-5,0,0,${-Q},${Q}`, 'camera-to-world', 't,xyzw', 'opencv'],
  [`2,0,5,${Q},0,0,${Q}`, 'world-to-camera', 't,wxyz', 'opencv'],
  [`0,0,${Q},${Q},2,0,5`, 'world-to-camera', 'xyzw,t', 'opencv'],
  ['0.707,0,0,0.707,2,0,5', 'world-to-camera', 'wxyz,t', 'opencv'],
  [`0,0,${Math.PI / 2},2,0,5`, 'world-to-camera', 'rvec,tvec', 'opencv'],
  [`2,0,5,0,0,${Math.PI / 2}`, 'world-to-camera', 'tvec,rvec', 'opencv'],
])('the pose %s, %s by %s in %s, on the line and in a file', async (pose, ...convention) => {
  scene();
  fs.writeFileSync('pose.txt', `# 1 pose\n[[${pose.replaceAll(',', ' \n')}]]\n`);
  for (const given of [pose, 'pose.txt']) expect(await placeOf(posed(given, ...convention))).toEqual(near(60, 45, 10));
});

test.each([
  [2, 'project p.csv --camera c.json -o - --pose 0,0,0,0,0,0 --pose-order rows', /--pose-direction .* --pose-axes/],
  [2, posed('1,0,0,2,0,1,0,0,0,0,1,5,0,0,0,1', 'world-to-camera', 'columns'), /last row 2, 0, 5, 1/],
  [2, posed('1,0,0,2,0,1,0,0,0,0,1,5', 'world-to-camera', 'columns'), /scales or shears/],
  [2, posed('-1,0,0,2,0,1,0,0,0,0,1,5', 'world-to-camera', 'rows'), /mirrors/],
  [2, posed('1,0,0,0,2,0,5', 'world-to-camera', 't,wxyz'), /quaternion of length 5.39/],
  [2, posed('1,0,0,0,2,0,5', 'world-to-camera', 'rvec,tvec'), /has 7 numbers/],
  [1, posed('p.csv', 'world-to-camera', 'rows'), /p.csv holds "x"/],
])('a pose is refused: %#', async (code, line, message) => {
  scene();
  expect(await clipspace(line)).toMatchObject({ code, stderr: expect.stringMatching(message) });
});

test('the library has no default for a convention', () => {
  expect(() => worldToCameraFrom([0, 0, 0, 0, 0, 0], { order: 'rvec,tvec', axes: 'opencv' } as never)).toThrow(
    expect.objectContaining({ field: 'direction' }),
  );
});

test("neither --pose nor the camera file's own is passed over", async () => {
  scene({ worldToCamera: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1] });
  const line = posed(`0,0,${Math.PI / 2},2,0,5`, 'world-to-camera', 'rvec,tvec');
  expect(await clipspace(line)).toMatchObject({ code: 1, stderr: expect.stringContaining('a pose of its own') });
  expect(await placeOf(`${line} --pose-mode replace`)).toEqual(near(60, 45, 10));
  expect(await placeOf(`${line} --pose-mode chain`)).toEqual(near(65, 45, 10));
});

/** 64 × 32 as stored, and grey: 0 and 80 in the upper quarters, 160 and 240 in the lower. */
function photoOf(orientation) {
  const data = Buffer.alloc(4 * 64 * 32).map((_, at) => 80 * ((at >> 7) & 1) + 160 * (at >> 12));
  const file = jpeg.encode({ width: 64, height: 32, data }, 100).data;
  const tiff = `4d4d002a000000080001011200030000000100${`0${orientation}`}000000000000`;
  return Buffer.concat([file.subarray(0, 2), Buffer.from(`ffe10022457869660000${tiff}`, 'hex'), file.subarray(2)]);
}
const cornersOf = ({ width, height, data }) =>
  [0, width - 1, (height - 1) * width, height * width - 1].map((pixel) => Math.round(data[4 * pixel] / 80));

test.each([
  [5, [0, 2, 1, 3]],
  [6, [2, 0, 3, 1]],
  [7, [3, 1, 2, 0]],
  [8, [1, 3, 0, 2]],
])('EXIF orientation %i is applied when the camera calls for it, at any reduction', async (orientation, corners) => {
  scene({ width: 32, height: 64 });
  const camera = (size) => readCamera(fs.readFileSync('c.json'), size);
  for (const width of [32, 16, 4, 2]) {
    const photo = await readPhoto(photoOf(orientation), { camera, maxPixels: 2 * width * width });
    expect([photo.width, photo.height, cornersOf(photo)]).toEqual([width, 2 * width, corners]);
    expect(photo.fullSize).toEqual(width < 32 ? { width: 32, height: 64 } : undefined);
  }
});

test('the command turns a photo to fit, and reports when either way does', async () => {
  const line = 'project p.csv --camera c.json --image a.jpg -o o.png';
  fs.writeFileSync('a.jpg', photoOf(6));
  scene({ width: 32, height: 64, cx: 10, cy: 32 });
  await ok(line);
  expect(readPng('o.png').at(0, 0)).toEqual([160, 160, 160]);
  scene({ width: 64, height: 32, cx: 10, cy: 16 });
  await ok(line);
  expect(readPng('o.png').at(0, 0)).toEqual([0, 0, 0]);
  fs.writeFileSync('a.jpg', photoOf(3));
  expect(await clipspace(line)).toMatchObject({ code: 0, stderr: expect.stringContaining('orientation 3 is not') });
});

test("past the limit of pixels, images are smaller and coordinates stay the camera's", async () => {
  const lens = { model: 'fisheye', coefficients: [0, 0, 0, 0] };
  scene({ width: 8192, height: 5464, fx: 4000, fy: 4000, cx: 4096, cy: 2732, lens });
  const view = await readCamera(fs.readFileSync('c.json'));
  const photo = { width: 2, height: 1, data: Uint8Array.of(9, 9, 9, 255, 7, 7, 7, 255) };
  const reduced = { ...photo, fullSize: { width: 8192, height: 5464 } };
  const cloud = { positions: Float64Array.of(1, 0, 5, 2, 0, 10, -2, 0, 10), attributes: {} };
  const engine = await createEngine({ backend: 'wasm' });
  const seen = [];
  const { depth } = await projectCloud(engine, cloud, view, {
    dropHidden: true,
    depth: {},
    onWarning: (message) => seen.push(message),
    onPoints: ({ points }) =>
      void seen.push([...points.sources], points.screen[0], [...samplePhoto(points, view, reduced)]),
  }).finally(() => engine.destroy());
  const x = 4096 + 4000 * Math.atan(0.2);
  expect(seen).toEqual([expect.stringContaining('at 4096 × 2732'), [0, 2], ...near(x), [7, 7, 7, 9, 9, 9]]);
  expect(reduceView(view).viewport).toMatchObject({ width: depth.width, height: 2732 });
  expect(depth.w[1366 * 4096 + Math.floor((x + 0.5) / 2)]).toBeCloseTo(5);
});

test('standard input serves a job that reads twice, and any other input', async () => {
  writeTable('p.csv', 'x,y,z', ['0,0,0', '9,0,1', '0,9,2']);
  const stdin = fs.readFileSync('p.csv', 'utf8');
  expect(await ok('project - -o -', { stdin })).toBe(await ok('project p.csv -o -'));
  scene();
  const camera = { stdin: fs.readFileSync('c.json', 'utf8') };
  expect(rowsOf(await ok('project p.csv --camera - -o -', camera))[0].slice(1, 3)).toEqual(near(60, 40));
});

test.each([
  ['fisheye', [0, 0, 0, 0], 100, 50 / ((100 * Math.PI) / 180)],
  ['equirectangular', [], 200, 100 / Math.PI],
])('through a wide %s lens, nearer is by distance from its centre', async (model, coefficients, width, f) => {
  const camera = { width, height: 100, fx: f, fy: f, cx: width / 2 - 0.5, cy: 50, lens: { model, coefficients } };
  writeCameras('c.json', camera);
  const angle = (97 * Math.PI) / 180;
  const along = (distance, red) => `${distance * Math.sin(angle)},0,${distance * Math.cos(angle)},${red},0,0`;
  writeTable('p.csv', 'x,y,z,red,green,blue', [along(6, 0), along(2, 255), along(9, 0)]);
  const line = 'project p.csv --camera c.json';
  const rows = rowsOf(await ok(`${line} --drop-hidden -o - -o o.png -o o.depth.png`));
  const x = camera.cx + f * angle;
  expect(rows.map((row) => row.slice(0, 3))).toEqual([near(1, x, 50)]);
  expect(readPng('o.depth.png').at(Math.round(x), 50)).toEqual([512]);
  expect(readPng('o.png').at(Math.round(x), 50)).toEqual([255, 0, 0]);
  expect((await clipspace(`${line} --far 1 -o -`)).stderr).toContain('3 points in p.csv are beyond the far distance');
  expect((await clipspace(`${line} --near 10 -o -`)).stderr).toContain('are closer than the near distance');
});
