import { expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { expectAgreement, expectClose, expectSameBytes } from '../support/assert.js';
import { describeEngines, WITHOUT_SUBGROUPS } from '../support/engines.js';
import { areaOf, KINDS, piecesOf } from '../support/primitives.js';
import { CAMERA, cloud, DYADIC, inOpenGL, lookFrom, points, random, SQUARE } from '../support/scenes.js';

const UPRIGHT = { ...CAMERA, viewport: { ...SQUARE, origin: 'bottom-left' } };
const totalArea = (result) => piecesOf(result).reduce((sum, { screen }) => sum + areaOf(screen), 0);

/** A camera near the origin. The seed picks its conventions and its number of extra planes. */
function viewOf(seed, planes = seed % 7) {
  const next = random(seed);
  const vector = () => [next() - 0.5, next() - 0.5, next() - 0.5];
  const view = {
    matrix: lookFrom(mat4d.perspective(0.6 + 1.5 * next(), 1.5, 0.2, seed % 3 ? 5 : Infinity), vector(), vector()),
    viewport: { x: -3.3, y: 7.1, width: 900, height: 600, minDepth: 0.1, maxDepth: 0.7, origin: 'bottom-left' },
    clipPlanes: Array.from({ length: planes }, () => [...vector(), 0.4 + next()]),
  };
  return seed % 2 ? inOpenGL(view) : view;
}

/** A closed, bumpy mesh around the origin, whose front faces look inward. */
function shell(seed, rings = 7, around = 9) {
  const next = random(seed);
  const positions = [0, 0, 3, 0, 0, -3];
  const indices = [];
  const at = (ring, i) => (ring === 0 ? 0 : ring === rings ? 1 : 2 + (ring - 1) * around + (i % around));
  for (let ring = 0; ring < rings; ring++) {
    for (let i = 0; i < around; i++) {
      const [down, turn, radius] = [(Math.PI * ring) / rings, (2 * Math.PI * i) / around, 2.8 + 0.4 * next()];
      const across = radius * Math.sin(down);
      if (ring > 0) positions.push(across * Math.cos(turn), across * Math.sin(turn), radius * Math.cos(down));
      if (ring > 0) indices.push(at(ring, i), at(ring, i + 1), at(ring + 1, i));
      if (ring < rings - 1) indices.push(at(ring, i + 1), at(ring + 1, i + 1), at(ring + 1, i));
    }
  }
  return { positions: Float32Array.from(positions), indices: Uint16Array.from(indices) };
}

function suite(context) {
  /** Runs an operation, and holds its result to the error bound. */
  async function checked(operation, geometry, view, options) {
    const result = await context.engine[operation](geometry, view, options);
    expectAgreement(geometry, view, result, options);
    return result;
  }
  const lines = (geometry, view, topology = 'list') => checked('clipLines', geometry, view, { topology });
  const triangles = (geometry, view, cull = 'none') => checked('clipTriangles', geometry, view, { cull });

  test('a segment that passes the eye ends at the near plane, in either direction', async () => {
    const { sources, screen, weights } = await lines(points([0.5, 0, -2], [0.5, 0, 2], [0.5, 0, -2]), CAMERA, 'strip');
    const start = [62.5, 50, 50 / 99, 2];
    expect([...sources]).toEqual([0, 1]);
    expectClose(screen, [...start, 75, 50, 0, 1, 75, 50, 0, 1, ...start], 1e-4);
    expectClose(weights, [1, 0, 0.75, 0.25, 0.25, 0.75, 0, 1], 1e-6);
  });

  test('with every vertex outside, a triangle over the screen is kept and one past a corner is not', async () => {
    const over = await triangles(points([-30, -20, -2], [30, -20, -2], [0, 40, -2]), UPRIGHT);
    expectClose([totalArea(over)], [100 * 100], 0.01);
    const past = points([0, 5, -2], [5, 0, -2], [5, 5, -2]);
    expect((await triangles(past, UPRIGHT)).count).toBe(0);
    expect((await lines(past, UPRIGHT, 'strip')).count).toBe(0);
  });

  test.each(KINDS)('%s %o: seeded weights add up to 1 and rebuild each vertex', async (operation, options) => {
    for (let seed = 0; seed < 14; seed++) {
      const result = await checked(operation, cloud(240, seed, { centre: [0, 0, 0] }), viewOf(seed), options);
      expect(result.count).toBeGreaterThan(0);
    }
  });

  test('a mesh around the eye covers exactly the viewport, and keeps its winding', async () => {
    for (let seed = 0; seed < 12; seed++) {
      const view = viewOf(seed, 0);
      const result = await triangles(shell(seed), view);
      expectClose([totalArea(result)], [900 * 600], 1);
      expect(piecesOf(result).filter(({ screen }) => areaOf(screen) < -0.1)).toEqual([]);
    }
  });

  test('triangles that share an edge get the same bits on it, cut or whole', async () => {
    const met = { cut: 0, mixed: 0 };
    for (let seed = 0; seed < 28; seed++) {
      const mesh = shell(seed, 12, 16);
      const view = viewOf(seed);
      view.clipPlanes = view.clipPlanes.map(([a, b, c, d]) => [a, b, c, d / 2]);
      const edges = new Map();
      const cut = new Set();
      for (const { source, screen, weights } of piecesOf(await context.engine.clipTriangles(mesh, view))) {
        const ids = [...mesh.indices.subarray(3 * source, 3 * source + 3)];
        weights.forEach((blend, vertex) => {
          if (!blend.includes(1)) cut.add(source);
          for (const opposite of [0, 1, 2].filter((corner) => blend[corner] === 0)) {
            const key = String(ids.filter((_, corner) => corner !== opposite).sort());
            const sides = edges.get(key) ?? new Map();
            edges.set(key, sides.set(source, (sides.get(source) ?? new Set()).add(String(screen[vertex]))));
          }
        });
      }
      for (const [key, sides] of edges) {
        const [one, other] = sides.values();
        expect(other, `seed ${seed}, edge ${key}`).toEqual(one);
        const cuts = [...sides.keys()].filter((source) => cut.has(source)).length;
        if (cuts > 0) met[cuts === 2 ? 'cut' : 'mixed']++;
      }
    }
    expect(Math.min(met.cut, met.mixed)).toBeGreaterThan(100);
  });

  test.each(['back', 'front'])("culling %s faces holds across the eye's plane", async (cull) => {
    // A floor seen from above that runs behind the eye, then the same with its winding reversed.
    const floor = {
      positions: points([-1, -1, -4], [0, -1, 4], [1, -1, -4]),
      indices: Uint16Array.of(0, 1, 2, 2, 1, 0),
    };
    for (const view of [CAMERA, UPRIGHT]) {
      expect(new Set((await triangles(floor, view, cull)).sources)).toEqual(new Set([cull === 'back' ? 0 : 1]));
    }
    const areas = piecesOf(await triangles(cloud(900), UPRIGHT, cull)).map(({ screen }) => areaOf(screen));
    expect(areas.length).toBeGreaterThan(100);
    expect(areas.filter((area) => (cull === 'back' ? area : -area) < -0.01)).toEqual([]);
  });

  test.each(KINDS)('%s %o: degenerate primitives and w = 0 give no NaN', async (operation, options) => {
    // Every triple of: the eye, its plane, behind it, corners and faces of the volume, and its inside.
    // biome-ignore format: a list of points
    const positions = points(
      [0, 0, 0], [1, 1, 0], [0, 0, 1], [1, 1, -1], [-2, 2, -2], [0, 0, -1], [0, 0, -1.5], [4, 0, -1.5],
    );
    const indices = Uint16Array.from({ length: 3 * 512 }, (_, i) => (Math.floor(i / 3) >> (3 * (i % 3))) & 7);
    const noNearPlane = { ...DYADIC, matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -0.5, -1, 0, 0, 0, 0] };
    for (const view of [DYADIC, noNearPlane]) {
      const { count, screen, weights } = await checked(operation, { positions, indices }, view, options);
      expect(count).toBeGreaterThan(100);
      expect([...screen, ...weights].every(Number.isFinite)).toBe(true);
    }
  });

  test.each([NaN, Infinity, -Infinity])('a primitive that uses %d is dropped, and no other', async (bad) => {
    const positions = cloud(12, 1, { radius: 1 });
    positions[3] = positions[26] = bad;
    expect([...(await triangles(positions, CAMERA)).sources]).toEqual([1, 3]);
    expect([...(await lines(positions, CAMERA)).sources]).toEqual([1, 2, 3, 5]);
    expect([...(await lines(positions, CAMERA, 'strip')).sources]).toEqual([2, 3, 4, 5, 6, 9, 10]);
  });

  test.each(KINDS)('%s %o: indices, uploads, views, range and into', async (operation, options) => {
    const { engine } = context;
    const positions = cloud(100);
    const indices = Uint32Array.from({ length: 300 }, (_, i) => (i * i + 7 * i + (i >> 2)) % 100);
    const flat = points(...Array.from(indices, (i) => [...positions.subarray(3 * i, 3 * i + 3)]));
    const views = [
      CAMERA,
      { ...UPRIGHT, range: { first: 37, count: 41 } },
      { ...CAMERA, range: { first: 5, count: 0 } },
    ];
    const singles = await Promise.all(views.map((view) => checked(operation, flat, view, options)));
    const geometries = [flat, { positions, indices }, { positions, indices: Uint16Array.from(indices) }];
    const uploads = await Promise.all(geometries.map((geometry) => engine.upload(geometry)));
    let into = await engine[operation](flat, [CAMERA, CAMERA, CAMERA], options);
    const { buffer } = into[0].weights;
    for (const input of [...geometries, ...uploads]) {
      into = await engine[operation](input, views, { ...options, into });
      for (const [i, single] of singles.entries()) expectSameBytes(into[i], single);
      expect(into[0].weights.buffer).toBe(buffer);
    }
    for (const upload of uploads) upload.destroy();
  });

  test.each(KINDS)('%s %o: float64 survey coordinates keep their accuracy', async (operation, options) => {
    const centre = [500000.1, 5400000.35, 120];
    const positions = cloud(300, 3, { centre, type: Float64Array });
    const view = {
      matrix: lookFrom(mat4d.perspective(1, 1, 1, 8), [500003, 5400002, 121], centre),
      viewport: { width: 1000, height: 1000 },
      clipPlanes: [[0, 1, 0, -5399998]],
    };
    const upload = await context.engine.upload(positions);
    for (const input of [positions, upload]) {
      const result = await context.engine[operation](input, view, options);
      const { worstPixels } = expectAgreement(positions, view, result, { ...options, uploaded: input === upload });
      expect(result.count).toBeGreaterThan(20);
      expect(worstPixels).toBeLessThan(0.01);
    }
    upload.destroy();
  });

  test('bad indices and counts reject and name the place; no primitives is no error', async () => {
    const { engine } = context;
    const refuses = (call, text) =>
      expect(call).rejects.toMatchObject({ code: 'invalid-input', message: expect.stringContaining(text) });
    const positions = cloud(5);
    const beyond = { positions, indices: Uint16Array.of(0, 1, 2, 3, 5, 4) };
    await refuses(engine.clipLines(beyond, CAMERA), 'indices[4] is 5');
    await refuses(engine.clipTriangles(beyond, CAMERA), 'indices[4] is 5');
    await refuses(engine.upload(beyond), 'indices[4] is 5');
    await refuses(engine.clipLines(positions, CAMERA), '5 vertices');
    await refuses(engine.clipTriangles({ positions, indices: new Uint32Array(4) }, CAMERA), '4 indices');
    await refuses(engine.clipTriangles(cloud(6), { ...CAMERA, range: { first: 1, count: 2 } }), '2 triangles');
    await refuses(engine.clipLines(cloud(6), CAMERA, { topology: 'loop' }), 'topology');
    await refuses(engine.clipTriangles(cloud(6), CAMERA, { cull: 'both' }), 'cull');
    expect((await lines(cloud(1), CAMERA, 'strip')).count).toBe(0);
    expect((await triangles({ positions, indices: new Uint16Array(0) }, CAMERA)).count).toBe(0);
  });
}

describeEngines('clipping', suite, WITHOUT_SUBGROUPS);
