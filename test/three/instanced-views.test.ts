// Whatever takes a View honours its instances or refuses them.
import { afterAll, expect, test } from 'vitest';
import * as camera from '../../src/camera/index.js';
import { explainEmptyView, paintCloud, projectCloud, samplePhoto } from '../../src/cloud/index.js';
import { createEngine, hiddenPoints } from '../../src/index.js';
import { writeCamera, writeDepthPng, writePly, writeSvg } from '../../src/io/index.js';

const engine = await createEngine({ backend: 'reference' });
afterAll(() => engine.destroy());

const viewport = { width: 9, height: 9 };
const positions = Float32Array.of(0, 0, 0, 1, 0, 0);
const instances = Float64Array.from(
  [-4, -8].flatMap((z) => [...camera.worldMatrix({ position: [0, 0, z], scale: [2, 2, 2] })]),
);
const repeated = Float32Array.of(0, 0, -4, 2, 0, -4, 0, 0, -8, 2, 0, -8);
const projection = camera.perspective({ fovY: Math.PI / 2, aspect: 1, near: 1, far: 100 });
const plain = camera.composeView({ projection, viewport });
const view = { ...plain, instances };

test('the camera functions pass instances on', () => {
  const screen = { halfWidth: 1, halfHeight: 1, eye: [0, 0, 1], near: 1, far: 9, separation: 0.1, viewport, instances };
  const wall = { bottomLeft: [-1, -1, 0], bottomRight: [1, -1, 0], topLeft: [-1, 1, 0], viewport };
  const views = [
    camera.composeView({ projection, viewport, instances }),
    ...camera.splitScreen(camera.stereoViews(screen)),
    ...camera.caveViews({ ...screen, walls: [wall] }),
    ...camera.flightStereoViews({ ...screen, screenDistance: 2, left: -1, right: 1, top: -1, bottom: 1 }),
  ];
  expect(views.map((each) => each.instances === instances)).toEqual(Array(6).fill(true));
});

test('what reads a result takes it as that of the repeated geometry', async () => {
  const [points, image] = [await engine.project(positions, view), await engine.rasterize(positions, view)];
  expect([...hiddenPoints(points, image, view)]).toEqual([0, 0, 1, 0]);
  for (const [i, value] of camera.unproject(points.screen, view).entries()) expect(value).toBeCloseTo(repeated[i], 5);
  const photo = { ...viewport, data: Uint8Array.from({ length: 4 * 81 }, (_, i) => (i >> 2) % 9) };
  expect([...samplePhoto(points, view, photo)]).toEqual([4, 6, 4, 5].flatMap((x) => [x, x, x]));
  expect(await writeDepthPng(image, { view })).toEqual(
    await writeDepthPng(await engine.rasterize(repeated, plain), { view: plain }),
  );
  expect(await writeSvg(await engine.clipLines(positions, view), view)).toEqual(
    await writeSvg(await engine.clipLines(repeated, plain), plain),
  );
  await expect(writePly(points, positions)).rejects.toThrow('view.instances');
});

const cloud = { positions, attributes: {} };
test.each([
  ['writeCamera', () => writeCamera(view)],
  ['writeCamera of a Map', () => writeCamera(new Map([['left', view]]))],
  ['projectCloud', () => projectCloud(engine, cloud, view, { depth: {} })],
  ['paintCloud', () => paintCloud(engine, cloud, view)],
  ['explainEmptyView', () => explainEmptyView(engine, cloud, view)],
])('%s refuses instances', async (_, call) => {
  await expect(call()).rejects.toMatchObject({ code: 'invalid-input', field: 'view.instances' });
});
