import { describe, expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { compareToReference } from '../../src/index.js';
import { expectAgreement } from '../support/assert.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { brownConrady, lensView } from '../support/lenses.js';
import { CAMERA, cloud, DYADIC, inOpenGL, points } from '../support/scenes.js';

const VIEW = { ...DYADIC, viewport: { width: 4, height: 4 } };
/** The vertex at a pixel position of VIEW, `w` from the eye. Its depth is 2 − 2 / w. */
const at = (x, y, w) => [(x / 2 - 1) * w, (1 - y / 2) * w, -w];
// 1 hides 0 and ties with 2; 3 is alone; 4 is too near; 5 is on the edge between two pixels.
const PLACES = [
  [0.5, 0.5, 1.5],
  [0.5, 0.5, 1.25],
  [0.5, 0.5, 1.25],
  [3.5, 1.5, 1.5],
  [1.5, 1.5, 0.5],
  [2, 3.5, 1.5],
];
const POSITIONS = points(...PLACES.map((place) => at(...place)));
const RIGHT = { 0: 1, 7: 3, 14: 5 };

/** The image that holds a source in each pixel named. */
function drawn(held, { places = PLACES, firstSource = 0 } = {}) {
  const depth = new Float32Array(16).fill(Infinity);
  const image = { width: 4, height: 4, sources: new Uint32Array(16).fill(0xffffffff), depth, w: depth.slice() };
  for (const [pixel, source] of Object.entries(held)) {
    if (source === undefined) continue;
    image.sources[pixel] = firstSource + source;
    image.w[pixel] = places[source]?.[2];
    image.depth[pixel] = 2 - 2 / places[source]?.[2];
  }
  return image;
}
const changed = (name, pixel, value) => ({ ...drawn(RIGHT), [name]: drawn(RIGHT)[name].with(pixel, value) });
const compare = (image, options?) => compareToReference(POSITIONS, VIEW, image, options);

describe('compareToReference on a depth image', () => {
  test("accepts a right one, with a point on a pixel's edge on either side", () => {
    expect(compare(drawn(RIGHT))).toMatchObject({ ok: true, checked: 6, borderline: 0 });
    expect(compare(drawn({ 0: 1, 7: 3, 13: 5 }))).toMatchObject({ ok: true, borderline: 1 });
  });

  test.each([
    ['pixel (3, 1) is empty, but vertex 3 covers it', drawn({ ...RIGHT, 7: undefined })],
    ['pixel (0, 0) holds vertex 0, but vertex 1 hides it', drawn({ ...RIGHT, 0: 0 })],
    ['pixel (0, 0) holds vertex 2, but vertex 1 ties with it', drawn({ ...RIGHT, 0: 2 })],
    ['pixel (2, 1) holds vertex 3, which is at (3.5, 1.5)', drawn({ ...RIGHT, 6: 3 })],
    ['pixel (3, 2) holds vertex 3, which is at', drawn({ ...RIGHT, 11: 3 })],
    ['pixel (1, 1) holds vertex 4, whose outcode is 16', drawn({ ...RIGHT, 5: 4 })],
    ['pixel (1, 1) holds vertex 6, which the view does not cover', drawn({ ...RIGHT, 5: 6 })],
    ['vertex 1, in pixel (0, 0), has depth 0.4000', changed('depth', 0, 0.40002)],
    ['vertex 3, in pixel (3, 1), has w NaN', changed('w', 7, NaN)],
    ['pixel (1, 0) is empty, but has depth 1 and', changed('depth', 1, 1)],
    ['is empty, but has depth Infinity and w 0', changed('w', 1, 0)],
    ['the image is 2 × 8; expected 4 × 4', { ...drawn(RIGHT), width: 2, height: 8 }],
    ['w has 15 numbers; expected 16', { ...drawn(RIGHT), w: new Float32Array(15) }],
  ])('reports: %s', (message, image) => {
    expect(compare(image)).toMatchObject({
      ok: false,
      messages: expect.arrayContaining([expect.stringContaining(message)]),
    });
  });

  test('follows keep and firstSource', () => {
    const images = [drawn(RIGHT), drawn({ ...RIGHT, 0: 0 }), drawn(RIGHT, { firstSource: 9 })];
    expect(images.map((image) => compare(image, { keep: 'greatest' }).ok)).toEqual([false, true, false]);
    expect(images.map((image) => compare(image, { firstSource: 9 }).ok)).toEqual([false, false, true]);
  });

  test('follows pointSize', () => {
    const places = [[1.75, 0.25, 1.5]];
    const accepts = (held, pointSize) =>
      compareToReference(points(at(...places[0])), VIEW, drawn(held, { places }), { pointSize }).ok;
    const square = { 0: 0, 1: 0, 2: 0, 4: 0, 5: 0, 6: 0 };
    expect([1, 2, 3].map((size) => accepts({ 1: 0, 2: 0 }, size))).toEqual([false, true, false]);
    expect([1, 2, 3].map((size) => accepts(square, size))).toEqual([false, false, true]);
  });

  test('tells a centimetre at 1 km, which float32 depth cannot', () => {
    const view = { matrix: mat4d.perspective(1, 1, 0.1, Infinity), viewport: { width: 1, height: 1 } };
    const accepts = (source, w) => {
      const image = { width: 1, height: 1, sources: Uint32Array.of(source), depth: points([0.9999]), w: points([w]) };
      return compareToReference(points([0, 0, -1000.01], [0, 0, -1000]), view, image).ok;
    };
    expect([accepts(0, 1000.01), accepts(1, 1000)]).toEqual([false, true]);
  });

  test('throws for bad options', () => {
    expect(() => compare(drawn(RIGHT), { pointSize: 0 })).toThrow('options.pointSize is 0');
    expect(() => compare(drawn(RIGHT), { keep: 'nearest' })).toThrow("options.keep is 'nearest'");
    expect(() => compare(drawn(RIGHT), { firstSource: -1 })).toThrow('options.firstSource is -1');
  });
});

describeEngines(
  'compareToReference accepts a depth image',
  (context) => {
    const viewport = { x: 100.3, y: -7.1, width: 40.5, height: 30, minDepth: 1, maxDepth: 0.25, origin: 'bottom-left' };
    const lens = brownConrady([-0.3, 0.02, 0.01, 0], { fx: 30, fy: 30, cx: 20, cy: 15 });
    test.each([
      ['by default', CAMERA, {}],
      ['of a range', { ...CAMERA, range: { first: 100, count: 2000 } }, { firstSource: 50, pointSize: 3 }],
      ['of an odd viewport', inOpenGL({ ...CAMERA, viewport }), { pointSize: 2, keep: 'greatest' }],
      ['under a lens', lensView(lens, { width: 40, height: 30 }), {}],
    ])('%s, and not with a pixel emptied', async (_, view, options) => {
      // Whole coordinates put many points on the edges of pixels, and on each other.
      const positions = cloud(6000).map((value, i) => (i < 6000 ? Math.round(value) : value));
      const image = await context.engine.rasterize(positions, view, options);
      expectAgreement(positions, view, image, options);
      const pixel = image.sources.findIndex((source) => source > 2050 && source !== 0xffffffff);
      image.sources[pixel] = 0xffffffff;
      image.depth[pixel] = image.w[pixel] = Infinity;
      expect(compareToReference(positions, view, image, options).messages[0]).toContain('is empty, but vertex');
    });
  },
  ENGINES.filter(({ shape }) => !shape),
);
