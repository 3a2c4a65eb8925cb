import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readCamera, readCameras } from '../../src/io/camera/read.js';
import { readGeometry } from '../../src/io/geometry/read.js';
import { readPhoto } from '../../src/io/photo/read.js';
import { expectClose } from '../support/assert.js';
import { describeEngines } from '../support/engines.js';
import { dataPath, expected } from './shared.js';

const answers = expected('real-cameras.json');
const namesUnder = (prefix) =>
  Object.keys(answers).flatMap((key) => (key.startsWith(prefix) ? [key.slice(prefix.length)] : []));
const bytesOf = (name) => readFileSync(dataPath(name));
const scanOf = (name) => readGeometry(bytesOf(name), { name });
const linesOf = (name) =>
  String(bytesOf(name))
    .split('\n')
    .filter((line) => /^\d/.test(line))
    .map((line) => line.trim().split(' '));

function expectSweep(view, { count, sources, screen }, { width, height, visible, meanXYW, samples }) {
  expect(view.viewport).toMatchObject({ width, height });
  expect(Math.abs(count - visible)).toBeLessThanOrEqual(2);
  const xyw = (row) => [screen[4 * row], screen[4 * row + 1], screen[4 * row + 3]];
  const means = [0, 1, 2].map((i) => sources.reduce((sum, _, row) => sum + xyw(row)[i], 0) / count);
  expectClose(means, meanXYW, 0.01);
  for (const [index, sample] of Object.entries(samples)) expectClose(xyw(sources.indexOf(Number(index))), sample, 0.01);
}

describeEngines('real cameras', (context) => {
  test('KITTI', async () => {
    const view = await readCamera(bytesOf('lidar-camera/kitti/000000.txt'));
    const points = await context.engine.project(await scanOf('lidar-camera/kitti/000000.bin'), view);
    expectSweep(view, points, answers['kitti/000000']);
  });

  test('the six cameras of nuScenes, in one call', async () => {
    const cameras = await readCameras(bytesOf('lidar-camera/nuscenes/calib.json'));
    expect([...cameras.keys()]).toEqual(namesUnder('nuscenes/'));
    const scan = await scanOf('lidar-camera/nuscenes/LIDAR_TOP.pcd.bin');
    const results = await context.engine.project(scan, [...cameras.values()]);
    expect(results.length).toBe(6);
    for (const [i, [name, view]] of [...cameras].entries()) expectSweep(view, results[i], answers[`nuscenes/${name}`]);
  });

  test("COLMAP's reprojection errors", async () => {
    const cameras = await readCameras(['cameras', 'images'].map((name) => bytesOf(`colmap/sceaux/${name}.txt`)));
    expect([...cameras.keys()]).toEqual(namesUnder('colmap/sceaux/'));
    const points = linesOf('colmap/sceaux/points3D.txt');
    const rows = new Map(points.map(([id], row) => [id, row]));
    const positions = Float64Array.from(points.flatMap((fields) => fields.slice(1, 4)));
    const results = await context.engine.transform(positions, [...cameras.values()]);
    const images = linesOf('colmap/sceaux/images.txt');
    for (const [i, name] of [...cameras.keys()].entries()) {
      const seen = images[2 * i + 1];
      const errors = [];
      for (let at = 0; at < seen.length; at += 3) {
        if (!rows.has(seen[at + 2])) continue;
        const [x, y] = results[i].positions.subarray(4 * rows.get(seen[at + 2]));
        // COLMAP's observations have pixel centres on halves.
        errors.push(Math.hypot(x + 0.5 - seen[at], y + 0.5 - seen[at + 1]));
      }
      const { observations, meanReprojectionError } = answers[`colmap/sceaux/${name}`];
      expect(errors.length).toBe(observations);
      expectClose([errors.reduce((sum, error) => sum + error) / observations], [meanReprojectionError], 0.01);
    }
  });
});

test.each([
  ['ros_camera_info.yaml', 1168.68, 252.247, [-1.04482, 1.59252, -0.0196308, 0.0287906, 0]],
  ['opencv_camera_charuco.yml', 452.5107, 277.7516, [0.1213693, -1.0854665, 0.0001179, -0.0004624, 2.9542589]],
])('%s holds its lens', async (name, fx, cy, coefficients) => {
  const { viewport, lens } = await readCamera(bytesOf(`colmap/${name}`));
  expect(viewport).toMatchObject({ width: 640, height: 480 });
  expectClose([lens.fx, lens.cy], [fx, cy], 1e-4);
  expectClose(lens.coefficients, coefficients, 1e-7);
});

test.each([
  ['kitti/000000.png', 'kitti/000000'],
  ['nuscenes/CAM_FRONT.jpg', 'nuscenes/CAM_FRONT'],
])("%s has its camera's size", async (name, camera) => {
  const { width, height, data } = await readPhoto(bytesOf(`lidar-camera/${name}`));
  expect(answers[camera]).toMatchObject({ width, height });
  expect(data.length).toBe(4 * width * height);
});
