import { expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { compareToReference } from '../../src/index.js';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { describeEngines } from '../support/engines.js';
import { CAMERA, cloud, inOpenGL } from '../support/scenes.js';
import { countWork } from '../support/work.js';

const moved = (x, first, count) => ({
  ...CAMERA,
  matrix: mat4d.translate(CAMERA.matrix, [x, 0, 0]),
  range: { first, count },
});

const MIXED = [
  moved(0, 0, 0),
  moved(1, 7, 1),
  CAMERA,
  {
    ...moved(-1, 383, 1027),
    clipPlanes: [
      [1, 0, 0, 0.3],
      [0, -1, 0, 1],
    ],
  },
  moved(0, 5001, 0),
  inOpenGL(moved(2, 4998, 3)),
  moved(1e4, 0, 5001),
  { ...moved(0.5, 1, 4097), viewport: { x: -3.5, y: 9, width: 640, height: 480, origin: 'bottom-left' } },
  { ...moved(0, 100, 33), clipPlanes: [[0, 0, 1, 5]] },
  moved(0, 9, 0),
];

describeEngines('an array of views', (context) => {
  for (const type of [Float32Array, Float64Array]) {
    for (const uploaded of [false, true]) {
      const open = (positions) => (uploaded ? context.engine.upload(positions) : positions);
      const kind = `${uploaded ? 'uploaded' : 'one-shot'} ${type.name}`;

      test.each(['project', 'transform'])(`%s of ${kind} gives each view its own result`, async (operation) => {
        const positions = cloud(5001, 1, { type });
        const input = await open(positions);
        const results = await context.engine[operation](input, MIXED);
        expect(results.length).toBe(MIXED.length);
        for (const [i, view] of MIXED.entries()) expectAgreement(positions, view, results[i], { uploaded });
        expect(await context.engine[operation](input, [])).toEqual([]);
        expect(await context.engine[operation](input, [MIXED[0], MIXED[4]])).toMatchObject([
          { count: 0 },
          { count: 0 },
        ]);
      });

      test.each(['project', 'transform'])(`%s of ${kind} takes many tiny views`, async (operation) => {
        const positions = cloud(500, 2, { type });
        // Thousands overflow a batch's table of views. That is host code, so two engines are enough.
        const length = context.large && uploaded === (type === Float32Array) ? 5500 : 120;
        const views = Array.from({ length }, (_, i) => moved((i % 9) / 4, (37 * i) % 495, i % 6));
        const results = await context.engine[operation](await open(positions), views);
        expect(results.length).toBe(views.length);
        expect(
          results.flatMap((result, i) => compareToReference(positions, views[i], result, { uploaded }).messages),
        ).toEqual([]);
      });
    }
  }

  test.each(['project', 'transform'])('%s reuses an array of results, of any length', async (operation) => {
    const positions = cloud(5001);
    const bufferOf = ([result]) => (result.screen ?? result.positions).buffer;
    let into = await context.engine[operation](positions, MIXED);
    const buffer = bufferOf(into);
    for (const views of [MIXED.slice(3, 6), [CAMERA], MIXED.toReversed()]) {
      into = await context.engine[operation](positions, views, { into });
      expect(bufferOf(into)).toBe(buffer);
      expect(into.length).toBe(views.length);
      for (const [i, view] of views.entries()) expectAgreement(positions, view, into[i]);
    }
  });

  test.each([
    ['alone', (given) => given],
    ['in an array', (given) => [given]],
    ['twice', (given) => [given, given]],
    ['with the result of another call', (given, other) => [given, other]],
  ])('a result given up %s leaves its sibling intact', async (_, intoOf) => {
    const positions = cloud(900);
    const [sibling, given] = await context.engine.project(positions, [CAMERA, CAMERA]);
    const before = structuredClone(sibling);
    const into = intoOf(given, await context.engine.project(positions, CAMERA));
    const view = moved(1, 100, 500);
    await context.engine.project(positions, Array.isArray(into) ? [view] : view, { into });
    expectSameBytes(sibling, before);
  });

  if (context.backend !== 'webgpu') return;

  test.each([
    ['project', 3, 1],
    ['transform', 1, 1],
  ])('%s of 1,000 views takes %i dispatches and %i read-backs', async (operation, dispatches, readBacks) => {
    const resident = await context.engine.upload(cloud(100_000));
    const views = Array.from({ length: 1000 }, (_, i) => moved(i / 1000, 100 * i, 100));
    // A device's first call also checks it.
    await context.engine[operation](resident, views[0]);
    const work = await countWork(context.device, () => context.engine[operation](resident, views));
    expect(work).toMatchObject({ dispatches, readBacks });
  });

  test.each(['project', 'transform'])('%s splits a view at the edge of a batch', async (operation) => {
    const positions = cloud(2 ** 16, 3);
    // The seventeenth view starts 17 vertices before the edge, at 2²⁰.
    const views = [moved(0, 0, 2 ** 16 - 17), ...new Array(15).fill(CAMERA), moved(1, 5, 3001), moved(2, 1, 77)];
    const results = await context.engine[operation](await context.engine.upload(positions), views);
    for (const i of [15, 16, 17]) expectAgreement(positions, views[i], results[i]);
    for (const result of results.slice(1, 15)) expectSameBytes(result, results[15]);
  });
});
