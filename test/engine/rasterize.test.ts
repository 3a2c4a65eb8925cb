import { expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { expectClose, expectSameBytes } from '../support/assert.js';
import { describeEngines, WITHOUT_SUBGROUPS } from '../support/engines.js';
import { CAMERA, IDENTITY, inOpenGL, lookFrom, points, random } from '../support/scenes.js';

const EMPTY = 0xffffffff;
const flat = (width, height, more = {}) => ({ matrix: IDENTITY, viewport: { width, height, ...more } });
const picture = ({ sources, width, height }) =>
  Array.from({ length: height }, (_, y) =>
    Array.from(sources.subarray(y * width, (y + 1) * width), (source) => (source === EMPTY ? '.' : source)).join(''),
  );

/** Points on quarter pixels of a 32 × 16 view, some outside it, at so few depths that many tie. All is exact. */
function lattice(count, seed) {
  const next = random(seed);
  const steps = [64, 32, 8];
  const draw = (axis) => (Math.floor(next() * (2.25 * steps[axis] + 1)) - 1.125 * steps[axis]) / steps[axis];
  return Float32Array.from({ length: 3 * count }, (_, i) => draw(i % 3));
}

/** The image of `lattice`, pixel by pixel from the contract. */
function drawn(positions, size = 1, sign = 1) {
  const sources = new Uint32Array(512).fill(EMPTY);
  const depth = new Float32Array(512).fill(Infinity);
  const w = depth.slice();
  for (let i = 0; 3 * i < positions.length; i++) {
    const [x, y, z] = positions.subarray(3 * i, 3 * i + 3);
    if (!(Math.abs(x) <= 1 && Math.abs(y) <= 1 && z >= 0 && z <= 1)) continue;
    const left = Math.floor(Math.min(16 + 16 * x, 31.9) - (size - 1) / 2);
    const top = Math.floor(Math.min(8 - 8 * y, 15.9) - (size - 1) / 2);
    for (let row = Math.max(top, 0); row < Math.min(top + size, 16); row++) {
      for (let at = 32 * row + Math.max(left, 0); at < 32 * row + Math.min(left + size, 32); at++) {
        if (sources[at] === EMPTY || sign * z < sign * depth[at]) [sources[at], depth[at], w[at]] = [i, z, 1];
      }
    }
  }
  return { width: 32, height: 16, sources, depth, w };
}

function suite(context) {
  test('a pixel holds the index, depth and w of its nearest point', async () => {
    const image = await context.engine.rasterize(points([2.02, 1.98, -4], [1.01, 0.99, -2], [1, 1, 2]), CAMERA);
    const pixel = 25 * 100 + 75;
    expect([...image.sources.keys()].filter((at) => image.sources[at] !== EMPTY)).toEqual([pixel]);
    expectClose([image.sources[pixel], image.depth[pixel], image.w[pixel]], [1, 50 / 99, 2], 1e-6);
    expect([image.depth[0], image.w[0]]).toEqual([Infinity, Infinity]);
  });

  test("rows run from the viewport's origin, and the far edges are in the last pixels", async () => {
    const corners = points([-1, 1, 0], [1, 1, 1], [1, -1, 0.5], [0, 0.1, 0.5]);
    const draw = async (view) => picture(await context.engine.rasterize(corners, view));
    expect(await draw(flat(4, 3))).toEqual(['0..1', '..3.', '...2']);
    expect(await draw(flat(4, 3, { origin: 'bottom-left', x: -0.5, y: 100.25 }))).toEqual(['...2', '..3.', '0..1']);
    expect(await draw(flat(3.5, 2.5))).toEqual(['0..1', '.3..', '...2']);
  });

  test.each([1, 2, 3, 8])('points of size %i match the contract, with ties to the lowest index', async (pointSize) => {
    const positions = lattice(Math.ceil(9000 / pointSize ** 2), pointSize);
    positions[3] = Number.NaN;
    const { engine } = context;
    expectSameBytes(await engine.rasterize(positions, flat(32, 16), { pointSize }), drawn(positions, pointSize));
    const greatest = await engine.rasterize(positions, flat(32, 16), { pointSize, keep: 'greatest' });
    expectSameBytes(greatest, drawn(positions, pointSize, -1));
  });

  test('a nearer point in a later batch unseats the winner, and an equal one does not', async () => {
    // Points this large go in small batches.
    const positions = new Float32Array(3 * 9000).fill(5);
    positions.set([0, 0, 0.5], 3 * 10);
    positions.set([0, 0, 0.25], 3 * 4500);
    positions.set([0, 0, 0.25], 3 * 8900);
    const image = await context.engine.rasterize(positions, flat(2, 1), { pointSize: 64 });
    expect([...image.sources, ...image.depth]).toEqual([4500, 4500, 0.25, 0.25]);
  });

  test('chunks added in any order give the image of the whole', async () => {
    const positions = lattice(6000, 5);
    let into = await context.engine.rasterize(new Float32Array(0), flat(32, 16), { accumulate: true });
    for (const first of [4000, 0, 2000]) {
      const chunk = positions.subarray(3 * first, 3 * first + 6000);
      into = await context.engine.rasterize(chunk, flat(32, 16), { into, accumulate: true, firstSource: first });
    }
    into = await context.engine.rasterize(new Float32Array(0), flat(32, 16), { into, accumulate: true });
    expectSameBytes(into, drawn(positions));
  });

  const eye = [500_000, 5_400_000, 100];
  const ahead = (projection) => ({ ...CAMERA, matrix: lookFrom(projection, eye, [eye[0], eye[1] + 1, eye[2]]) });
  const standard = ahead(mat4d.perspective(1, 1, 0.1, 1e4));
  test.each([
    ['a far plane at 10 km', standard, 'least'],
    ["OpenGL's depth", inOpenGL(standard), 'least'],
    ['no far plane', ahead(mat4d.perspective(1, 1, 0.1, Infinity)), 'least'],
    ['reversed depth', ahead(mat4d.perspectiveReverseZ(1, 1, 0.1)), 'greatest'],
    ['a reversed viewport', { ...standard, viewport: { ...CAMERA.viewport, minDepth: 1, maxDepth: 0 } }, 'greatest'],
  ])('a centimetre at 1 km counts under %s, also between chunks', async (_, view, keep) => {
    const { engine } = context;
    const at = (distance) => [eye[0] + 1, eye[1] + distance, eye[2] + 1];
    const winners = ({ sources }) => sources.filter((source) => source !== EMPTY).join();
    const into = await engine.rasterize(Float64Array.from([1000.02, 1000.01, 1000.03].flatMap(at)), view, { keep });
    expect(winners(into)).toBe('1');
    const more = { keep, into, accumulate: true, firstSource: 7 };
    expect(winners(await engine.rasterize(Float64Array.from(at(1000)), view, more))).toBe('7');
  });

  test('uploads, ranges, planes and arrays of views work, and into is cleared and reused', async () => {
    const { engine } = context;
    const positions = lattice(3000, 6);
    const without = (drop) => positions.map((value, i) => (drop(Math.floor(i / 3)) ? 9 : value));
    const resident = await engine.upload(positions);
    const views = [
      { ...flat(32, 16), range: { first: 1001, count: 500 } },
      { ...flat(32, 16), clipPlanes: [[1, 0, 0, -0.25]] },
      { ...flat(32, 16), clipPlanes: [[1, 0, 0, -7]] },
    ];
    const into = await engine.rasterize(resident, [flat(40, 40), flat(4, 4), flat(32, 16)]);
    const images = await engine.rasterize(resident, views, { into });
    expectSameBytes(images[0], drawn(without((i) => i < 1001 || i > 1500)));
    expectSameBytes(images[1], drawn(without((i) => positions[3 * i] < 0.25)));
    expectSameBytes(images[2], drawn([]));
    expect(images[0].depth.buffer).toBe(into[0].depth.buffer);
    resident.destroy();
  });

  test('an image larger than one read-back has every pixel', async () => {
    const image = await context.engine.rasterize(points([-1, 1, 0.5], [1, -1, 0.25]), flat(1025, 1025));
    expect([image.sources[0], image.sources.at(-1), image.depth.at(-1)]).toEqual([0, 1, 0.25]);
    expect(image.w.subarray(1, -1).every((w) => w === Infinity)).toBe(true);
  });

  test('bad options are named, and harm no image', async () => {
    const draw = (options, view = flat(2, 1)) => context.engine.rasterize(points([0, 0, 0]), view, options);
    const into = await draw({});
    await expect(draw({ pointSize: 1.5 })).rejects.toThrow('pointSize is 1.5');
    await expect(draw({ keep: 'nearest' })).rejects.toThrow("keep is 'nearest'");
    await expect(draw({ firstSource: EMPTY })).rejects.toThrow('firstSource plus');
    await expect(draw({ into, accumulate: true }, flat(1, 2))).rejects.toThrow('into is 2 × 1 pixels');
    await expect(draw({ into: structuredClone(into), accumulate: true })).rejects.toThrow('into is a copy');
    expect(picture(into)).toEqual(['.0']);
  });
}

describeEngines('rasterize', suite, WITHOUT_SUBGROUPS);
