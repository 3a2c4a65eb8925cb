import { describe, expect, test } from 'vitest';
import { BLOCK, buildBounds, visibleRuns } from '../../src/core/bounds.js';
import { fold } from '../../src/core/constants.js';
import { checkView } from '../../src/core/view.js';
import { Outcode } from '../../src/index.js';
import { expectAgreement, expectClose, expectSameBytes } from '../support/assert.js';
import { describeEngines, WITHOUT_SUBGROUPS } from '../support/engines.js';
import { brownConrady, FOLDING, fisheye, lensView, openCvPixel, POSE } from '../support/lenses.js';
import { cloud, inOpenGL, points, random } from '../support/scenes.js';

const BARREL = brownConrady([-0.28, 0.07, 0.002, -0.001]);
/** Its picture ends short of a right angle. */
const FISHEYE = fisheye([-0.013, 0.021, -0.011, 0.002], { fx: 500, fy: 505 });
/** Each with the greatest angle from the axis, in degrees, at which it is tried. None turns back before that. */
const LENSES = [
  ['4 coefficients', BARREL, 65],
  ['5 coefficients', brownConrady([0.12, -0.21, -0.003, 0.004, 0.11]), 55],
  ['8 coefficients', brownConrady([0.52, -2.6, 0.0007, -0.0002, 1.5, 0.4, -2.43, 1.43]), 60],
  ['a fisheye', FISHEYE, 89.95],
];

/** Camera-space points up to `degrees` from the axis and 400 away, the first of them on it. */
function fan(count, degrees) {
  const next = random(count);
  return Array.from({ length: count }, (_, i) => {
    const [angle, turn] = [(Math.sqrt(i / (count - 1)) * degrees * Math.PI) / 180, 2 * Math.PI * next()];
    const z = Math.min(1 + 20 * next(), 400 * Math.cos(angle));
    return [z * Math.tan(angle) * Math.cos(turn), z * Math.tan(angle) * Math.sin(turn), z];
  });
}

/** Rows across a wall at z = 1, far wider than any of the lenses but the fisheye sees. */
function wall(type) {
  const at = (i) => [((i % 600) - 299.9) / 50, (Math.floor(i / 600) - 19.9) / 5, 1];
  return type.from(Array.from({ length: 24000 }, (_, i) => at(i)).flat());
}

function suite(context) {
  /** Holds `transform` and `project` to the error bound, and to each other. */
  async function both(positions, view) {
    const transformed = await context.engine.transform(positions, view);
    const projected = await context.engine.project(positions, view);
    expectAgreement(positions, view, transformed);
    expectAgreement(positions, view, projected);
    expect([...projected.sources]).toEqual([...transformed.outcodes.keys()].filter((i) => !transformed.outcodes[i]));
    return { ...projected, rows: transformed.positions, outcodes: [...transformed.outcodes] };
  }

  for (const origin of ['top-left', 'bottom-left']) {
    test.each(LENSES)(`with %s gives OpenCV's pixels from the ${origin}`, async (_, lens, degrees) => {
      const view = lensView(lens, { origin, pose: POSE });
      const seen = fan(1501, degrees);
      const positions = Float64Array.from(seen.flatMap(POSE.toWorld));
      const { count, sources, screen, rows, outcodes } = await both(positions, view);
      const ndc = await context.engine.transform(positions, view, { space: 'ndc' });
      const clip = await context.engine.transform(positions, view, { space: 'clip' });
      expectAgreement(positions, view, ndc, { space: 'ndc' });
      expectAgreement(positions, view, clip, { space: 'clip' });
      expect([[...ndc.outcodes], [...clip.outcodes]]).toEqual([outcodes, outcodes]);

      const up = origin === 'top-left' ? -1 : 1;
      const toNdc = ([x, y]) => [(x + 0.5) / 640 - 1, up * ((y + 0.5) / 360 - 1)];
      const pixels = seen.map((point) => openCvPixel(lens, point));
      const sides = pixels.map(toNdc).map(([x, y]) => +(x < -1) + 2 * +(x > 1) + 4 * +(y < -1) + 8 * +(y > 1));
      expect(outcodes).toEqual(sides);
      expect(count).toBeGreaterThan(300);
      expect(count).toBeLessThan(1400);

      const pick = (floats, field) => Array.from(sources, (source) => floats[4 * source + field]);
      const each = (of) => Array.from(sources, of);
      for (const [axis, half] of [640, 360].entries()) {
        const expected = each((source) => pixels[source][axis]);
        const pinhole = ([x, y, z]) => toNdc([(lens.fx * x) / z + lens.cx, (lens.fy * y) / z + lens.cy])[axis] * z;
        expectClose(
          each((_, row) => screen[4 * row + axis]),
          expected,
          0.01,
        );
        expectClose(pick(rows, axis), expected, 0.01);
        expectClose(
          pick(ndc.positions, axis),
          each((source) => toNdc(pixels[source])[axis]),
          0.01 / half,
        );
        expectClose(
          pick(clip.positions, axis),
          each((source) => pinhole(seen[source])),
          1e-4,
        );
      }
      expectClose(
        pick(rows, 3),
        each((source) => seen[source][2]),
        1e-4,
      );
    });
  }

  test('hides what it folds back into the image', async () => {
    // 1 − 0.9 r² is 0 at r = 1.05409.
    const positions = points([1.8, 0, 1], [0.2, 0, 1], [1.054, 0, 1], [1.0542, 0, 1], [0, -1.8, 1]);
    const { sources, screen, outcodes } = await both(positions, FOLDING);
    expect(outcodes).toEqual([16384, 0, Outcode.right, Outcode.right | Outcode.lens, Outcode.lens]);
    expect([...sources]).toEqual([1]);
    expectClose(screen, [418.8, 240, 0.9, 1], 0.001);
  });

  test.each([
    // 1 − 0.6 θ² is 0 at tan θ = 3.4802.
    ['a fisheye turns back', fisheye([-0.2, 0, 0, 0], { fx: 300 }), [3.47], [3.49, 100]],
    // u + 0.03 u² turns at −16.67, and is back on the axis at −33.3.
    ['tangential terms turn back', brownConrady([0, 0, 0, 0.01], { fx: 50 }), [-16.6], [-16.7, -33.3]],
    // u / (1 − u²) comes back from the other side.
    ['it has a pole', brownConrady([0, 0, 0, 0, 0, -1, 0, 0], { fx: 100 }), [0.9], [1, 1.1, 5]],
    ['it has a double pole', brownConrady([0, 0, 0, 0, 0, -2, 1, 0], { fx: 100 }), [0.7], [1, 2]],
    ['a right angle is 0.006° away', brownConrady([0, 0, 0, 0], { fx: 0.01 }), [9000], [11000, 1e9, 1e30]],
  ])('ends where %s', async (_, lens, within, beyond) => {
    const { outcodes } = await both(points(...[...within, ...beyond].map((x) => [x, 0, 1])), lensView(lens));
    expect(outcodes.map((outcode) => outcode & Outcode.lens)).toEqual([...within.fill(0), ...beyond.fill(16384)]);
    expect(outcodes[0]).toBe(0);
  });

  test('judges the sides after distortion, and leaves clip space to the pinhole camera', async () => {
    // The pinhole camera's right edge is at x = 0.9416.
    const positions = points([1.1, 0, 1], [0.9, 0, 1]);
    const view = lensView(BARREL);
    expect((await both(positions, { ...view, lens: undefined })).outcodes).toEqual([Outcode.right, 0]);
    expect((await both(positions, view)).outcodes).toEqual([0, 0]);
    expect((await both(positions, lensView(brownConrady([0.3, 0, 0, 0])))).outcodes).toEqual([2, 2]);
    const clip = await context.engine.transform(positions, view, { space: 'clip' });
    expectClose(clip.positions.subarray(0, 1), [(770 + 620.4 + 0.5) / 640 - 1], 1e-6);
  });

  test('leaves the other bits as they are', async () => {
    const positions = points([9, 0, -1], [1, 0, 0], [0, 0, 0.05], [0, 0, 600], [NaN, 0, 1], [0, 0.2, 1], [0, 0, 1]);
    const view = { ...lensView(BARREL, { far: 500 }), clipPlanes: [[0, -1, 0, 0.1]] };
    for (const variant of [view, inOpenGL(view)]) {
      const { outcodes, rows } = await both(positions, variant);
      expect(outcodes).toEqual([80, 80, 16, 32, 128, 256, 0]);
      expectClose(rows.subarray(0, 4), [NaN, NaN, NaN, -1], 0);
    }
  });

  test('gives every count its last point, and no more', async () => {
    const positions = cloud(4200, 1, { centre: [0, 0, 5], radius: 1 });
    for (const count of [0, 1, 2, 3, 4, 5, 4095, 4096, 4097]) {
      const { sources } = await context.engine.project(positions, { ...lensView(BARREL), range: { first: 7, count } });
      expect([...sources]).toEqual(Array.from({ length: count }, (_, i) => 7 + i));
    }
  });

  test('of any strength stays within the error bound, on any float32', async () => {
    const next = random(5);
    let visible = 0;
    for (let seed = 0; seed < 24; seed++) {
      const coefficients = [1, 1, 0.05, 0.05, 1, 1, 1, 1].map((size) => size * (2 * next() - 1) ** 3);
      const focal = { fx: 100 + 2000 * next() ** 2, fy: 100 + 2000 * next() ** 2, cx: 1280 * next() };
      const lens = seed % 3 ? brownConrady(coefficients, focal) : fisheye(coefficients.slice(0, 4), focal);
      const positions = cloud(1200, seed, { centre: POSE.toWorld([0, 0, 2]) });
      new Uint32Array(positions.buffer).set(Array.from({ length: 600 }, () => next() * 2 ** 32));
      visible += (await both(positions, lensView(lens, { pose: POSE }))).count;
    }
    expect(visible).toBeGreaterThan(2000);
  });

  test.each([{ type: Float32Array }, { type: Float64Array }])(
    'sees the same of an upload of $type.name',
    async ({ type }) => {
      const positions = wall(type);
      const resident = await context.engine.upload(positions);
      const lenses = [BARREL, FISHEYE, brownConrady([0, 0, 0.02, -0.03], { cx: 100, cy: 700 })];
      for (const view of [
        ...lenses.map((lens) => lensView(lens)),
        lensView(BARREL, { origin: 'bottom-left' }),
        FOLDING,
      ]) {
        const direct = await context.engine.project(positions, view);
        const uploaded = await context.engine.project(resident, view);
        expect(direct.count).toBeGreaterThan(200);
        expectAgreement(positions, view, uploaded, { uploaded: true });
        if (type === Float32Array) expectSameBytes(uploaded, direct);
        else expect(uploaded.sources).toEqual(direct.sources);
      }
      resident.destroy();
    },
  );

  test('applies to its own view in an array', async () => {
    const positions = cloud(3001, 2, { centre: [0, 0, 2] });
    const plain = { ...lensView(BARREL), lens: undefined };
    const views = [plain, lensView(BARREL), plain, lensView(FISHEYE), FOLDING, plain];
    const projected = await context.engine.project(positions, views);
    const transformed = await context.engine.transform(positions, views);
    for (const [i, view] of views.entries()) {
      expectSameBytes(projected[i], await context.engine.project(positions, view));
      expectAgreement(positions, view, transformed[i]);
    }
    expect(new Set(projected.map(({ count }) => count)).size).toBe(4);
  });

  test('is refused by triangles', async () => {
    const positions = cloud(6);
    await expect(context.engine.clipTriangles(positions, [{ ...FOLDING, lens: undefined }, FOLDING])).rejects.toThrow(
      'views[1].lens bends straight edges, so triangles',
    );
  });

  test('names what is wrong with it', async () => {
    for (const [change, message] of [
      [{ model: 'pinhole' }, "view.lens.model is 'pinhole'; expected one of 'brown-conrady', 'fisheye'"],
      [{ coefficients: undefined }, 'view.lens.coefficients is undefined'],
      [{ coefficients: [0.1, 0] }, 'view.lens.coefficients has 2 numbers; expected 4 to 8'],
      [{ coefficients: new Float64Array(10) }, 'view.lens.coefficients has 10 numbers'],
      [{ model: 'unified', coefficients: [-1, 0, 0, 0, 0] }, 'starts with ξ = -1'],
      [{ model: 'fisheye', coefficients: [0, 0, 0, 0, 0] }, 'has 5 numbers; expected 4: k1, k2, k3, k4'],
      [{ coefficients: [0, NaN, 0, 0] }, 'view.lens.coefficients[1] is NaN'],
      [{ fx: 0 }, 'view.lens.fx is 0; expected a number above 0'],
      [{ fy: undefined }, 'view.lens.fy is undefined'],
      [{ cx: Infinity }, 'view.lens.cx is Infinity'],
      [{ cy: '240' }, "view.lens.cy is '240'"],
    ]) {
      const call = context.engine.project(cloud(1), { ...FOLDING, lens: { ...FOLDING.lens, ...change } });
      await expect(call).rejects.toMatchObject({ code: 'invalid-input', message: expect.stringContaining(message) });
    }
    await expect(context.engine.project(cloud(1), { ...FOLDING, lens: null })).rejects.toThrow('view.lens is null');
  });
}

describeEngines('a lens', suite, WITHOUT_SUBGROUPS);

describe('block culling under a lens', () => {
  const keeps = (view, point) =>
    visibleRuns(buildBounds(Float64Array.of(...point, ...point)), fold(checkView(view)), 0, BLOCK).length > 0;

  test.each(LENSES)('with %s keeps whatever is in the image', (_, lens, degrees) => {
    const inside = ([x, y]) => Math.abs(x - 639.5) <= 640 && Math.abs(y - 359.5) <= 360;
    const shown = fan(600, degrees).filter((point) => inside(openCvPixel(lens, point)));
    expect(shown.length).toBeGreaterThan(100);
    expect(shown.filter((point) => !keeps(lensView(lens), point))).toEqual([]);
  });

  test('drops what is well to the side, though the lens never turns back', () => {
    expect([1.2, 2].map((x) => keeps(lensView(BARREL), [x, 0, 1]))).toEqual([true, false]);
  });
});
