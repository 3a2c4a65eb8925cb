import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { exactPixel } from '../support/exact.js';
import { CAMERA, cloud, IDENTITY, lookFrom, random, SQUARE } from '../support/scenes.js';
import { countWork } from '../support/work.js';

const uploaded = { uploaded: true };
const HOLES = [NaN, Infinity, -Infinity];
/** Lone holes on every axis, and two whole blocks of them. */
const holed = (positions) =>
  positions.map((value, at) => (at % 100 === 0 || (at > 1000 && at < 4000) ? (HOLES[at % 7] ?? NaN) : value));

const GEOMETRIES = {
  packed: (type) => cloud(7001, 1, { type }),
  strided: (type) => ({ positions: cloud(5000, 2, { type }), stride: 6, offset: 3, count: 2001 }),
  holed: (type) => holed(cloud(3000, 3, { type })),
  'all holes': (type) => new type(3 * 400).fill(NaN),
  empty: (type) => new type(0),
  'one point': (type) => type.of(0.1, 0.2, -3.3),
  flat: (type) => cloud(1000, 4, { type }).map((value, at) => (at % 3 === 2 ? -3.3 : value)),
};

/** Row after row of a square of whole coordinates, at z = 0.5. */
const lattice = (side, count = side * side) => {
  const positions = new Float32Array(3 * count).fill(0.5);
  for (let i = 0; i < count; i++) [positions[3 * i], positions[3 * i + 1]] = [i % side, Math.floor(i / side)];
  return positions;
};

/** Sees x from `left` and y from `bottom`, over `size`. Exact when that is a power of two. */
const frame = (left, bottom, size) => {
  const [scale, x, y] = [2 / size, -1 - (2 * left) / size, -1 - (2 * bottom) / size];
  return { matrix: [scale, 0, 0, 0, 0, scale, 0, 0, 0, 0, 1, 0, x, y, 0, 1], viewport: SQUARE };
};

describeEngines('upload', (context) => {
  for (const type of [Float32Array, Float64Array]) {
    test.each(Object.keys(GEOMETRIES))(`%s ${type.name} gives what a one-shot call gives`, async (name) => {
      const { engine } = context;
      const geometry = GEOMETRIES[name](type);
      const resident = await engine.upload(geometry);
      expect(resident.count).toBe(geometry.count ?? geometry.length / 3);
      for (const operation of ['project', 'transform']) {
        const [result, once] = await Promise.all([resident, geometry].map((each) => engine[operation](each, CAMERA)));
        expectAgreement(geometry, CAMERA, result, uploaded);
        expect(result.sources ?? result.outcodes).toEqual(once.sources ?? once.outcodes);
        if (type === Float32Array && result.sources) expectSameBytes(result, once);
      }
      resident.destroy();
    });

    test(`a ${type.name} is copied`, async () => {
      const positions = cloud(1000, 5, { type });
      const resident = await context.engine.upload(positions);
      positions.fill(0);
      expectAgreement(cloud(1000, 5, { type }), CAMERA, await context.engine.project(resident, CAMERA), uploaded);
    });
  }

  test('a site 10 km wide keeps 0.01 px a metre from the eye, out to the corners of the screen', async () => {
    const next = random(6);
    const viewport = { width: 1920, height: 1080 };
    const projection = mat4d.perspective(Math.PI / 3, 16 / 9, 0.1, 2e4);
    const least = [500000.123, 5400000.456, -4000.789];
    const list = [...least, ...least.map((value) => value + 1e4)];
    const views = Array.from({ length: 24 }, (_, i) => {
      const eye = least.map((value, axis) => value + (i < 8 ? 2 + 9996 * ((i >> axis) & 1) : 2 + 9996 * next()));
      const target = eye.map((value) => value + next() - 0.5);
      const toWorld = mat4d.cameraAim(eye, target, [0, 0, 1]);
      const first = list.length / 3;
      for (let j = 0; j < 200; j++) {
        const across = () => (j % 2 ? 1.98 * next() - 0.99 : Math.sign(next() - 0.5) * (0.999 - 0.01 * next()));
        const ray = [(across() * 16) / 9 / Math.sqrt(3), across() / Math.sqrt(3), -1];
        const offset = (axis) => ray.reduce((sum, value, k) => sum + value * toWorld[4 * k + axis], 0);
        list.push(...eye.map((value, axis) => value + offset(axis) / Math.hypot(...ray)));
      }
      return { matrix: lookFrom(projection, eye, target), viewport, range: { first, count: 200 } };
    });
    const positions = Float64Array.from(list);
    const results = await context.engine.project(await context.engine.upload(positions), views);
    results.forEach(({ count, sources, screen }, v) => {
      expect(count).toBe(200);
      const misses = Array.from(sources, (source, i) => {
        const [x, y] = exactPixel(views[v], positions.subarray(3 * source, 3 * source + 3));
        return Math.hypot(screen[4 * i] - x, screen[4 * i + 1] - y);
      });
      expect(Math.max(...misses)).toBeLessThan(0.01);
    });
  });

  test('culling keeps the points that lie exactly on a plane, at the edges of blocks', async () => {
    // Two rows fill a block of 192, and sixteen a box of the level above.
    const [side, count] = [96, 96 * 140];
    const resident = await context.engine.upload(lattice(side, count));
    const whole = (min, max) => fc.integer({ min, max });
    const slope = fc.constantFrom(-1, 0, 1);
    const planes = fc.array(fc.tuple(slope, slope, fc.constant(0), whole(-100, 140)), { maxLength: 3 });
    const edge = fc.tuple(whole(0, 34), slope).map(([block, by]) => Math.max(0, 192 * block + by));
    const cases = [whole(-4, 95), whole(-4, 140), fc.constantFrom(1, 4, 16, 128), planes, edge, edge] as const;
    const property = fc.asyncProperty(...cases, async (left, bottom, size, drawn, first, cut) => {
      const clipPlanes = drawn.filter(([a, b]) => a || b);
      const expected: number[] = [];
      for (let i = first; i < count - cut; i++) {
        const [x, y] = [i % side, Math.floor(i / side)];
        const framed = x >= left && x <= left + size && y >= bottom && y <= bottom + size;
        if (framed && clipPlanes.every(([a, b, , d]) => a * x + b * y + d >= 0)) expected.push(i);
      }
      const view = { ...frame(left, bottom, size), clipPlanes, range: { first, count: count - cut - first } };
      expect([...(await context.engine.project(resident, view)).sources]).toEqual(expected);
    });
    await fc.assert(property, { seed: 7, numRuns: context.device ? 30 : 200 });
  });

  test.each([Float32Array, Float64Array])('culling loses nothing of a scan under perspective (%#)', async (type) => {
    const next = random(8);
    const positions = type.from(lattice(400, 12_000), (value, at) => [5e5, 54e5, 300][at % 3] + value + next());
    const views = Array.from({ length: 12 }, (_, i) => {
      const target = [5e5 + 400 * next(), 54e5 + 30 * next(), 301];
      const eye = target.map((value) => value + 20 * next() - 10);
      const matrix = lookFrom(mat4d.perspective(0.3 + next(), 1, 0.5, 60), eye, target);
      return { matrix, viewport: SQUARE, clipPlanes: i % 2 ? [[0, 1, 0, 1.1 - target[1]]] : [] };
    });
    const results = await context.engine.project(await context.engine.upload(positions), views);
    for (const [i, result] of results.entries()) {
      expect(result.count).toBeGreaterThan(0);
      expectAgreement(positions, views[i], result, uploaded);
    }
  });

  test('calls made before destroy() finish, and later ones are refused', async () => {
    const resident = await context.engine.upload(Float32Array.of(0, 0, 0.5));
    const view = { matrix: IDENTITY, viewport: SQUARE };
    const pending = context.engine.project(resident, view);
    resident.destroy();
    expect([...(await pending).screen]).toEqual([50, 50, 0.5, 1]);
    await expect(context.engine.project(resident, view)).rejects.toMatchObject({ code: 'destroyed' });
  });
});

describeEngines(
  'a large upload',
  (context) => {
    const side = 4096;

    test('is read across the edge of a page', async () => {
      const edge = Math.floor((context.device ? 2 ** 27 : 2 ** 26) / 12);
      const rows = Math.floor(edge / side) + 2;
      const resident = await context.engine.upload(lattice(side, side * rows));
      const range = { first: edge - 1001, count: 2002 };
      const all = frame(0, 0, side);
      const [across, early, last] = await context.engine.project(resident, [
        { ...all, range },
        frame(-1, -1, 1),
        frame(side - 1, rows - 1, 1),
      ]);
      const sources = Array.from({ length: range.count }, (_, i) => range.first + i);
      const pixels = sources.flatMap((i) => [
        ((i % side) * 100) / side,
        100 - (Math.floor(i / side) * 100) / side,
        0.5,
        1,
      ]);
      expect([...across.sources]).toEqual(sources);
      expect([...across.screen]).toEqual(pixels);
      expect([...(await context.engine.transform(resident, { ...all, range })).positions]).toEqual(pixels);
      expect([[...early.sources], [...last.sources]]).toEqual([[0], [side * rows - 1]]);
      resident.destroy();
    });

    test('skips the blocks that a view cannot see', async () => {
      const positions = lattice(1024, 2 ** 20 + 2 ** 16);
      const resident = await context.engine.upload(positions);
      // Work is counted in workgroups; on the CPU, in reports of progress, which follow a fixed amount of it.
      const work = async (input) => {
        const onProgress = vi.fn();
        const call = () => context.engine.project(input, frame(8, 500, 4), { onProgress });
        const { result, workgroups } = await countWork(context.device, call);
        expect(result.count).toBe(25);
        return context.device ? workgroups : onProgress.mock.calls.length;
      };
      expect(10 * (await work(resident))).toBeLessThan(await work(positions));
      resident.destroy();
    });
  },
  ENGINES.filter(({ large }) => large),
);
