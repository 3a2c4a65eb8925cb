// Instances, position formats, and counts that only the device knows.
import { describe, expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { Outcode } from '../../src/index.js';
import { expectAgreement, expectClose } from '../support/assert.js';
import { exactPixel } from '../support/exact.js';
import { CAMERA, cloud, IDENTITY, lookFrom, points, random } from '../support/scenes.js';
import { failure, STORAGE, scattered, useApp } from './support.js';

const app = useApp();
const CUT = { ...CAMERA, clipPlanes: [[1, 0.5, 0, 1]] };
const SCREEN = { space: 'screen', capacity: 20_000 };
const INSTANCED = { ...SCREEN, instances: true, clipPlanes: true };
const POINTS = { ...INSTANCED, operation: 'project' };
const TRIANGLES = { ...INSTANCED, operation: 'clipTriangles', cull: 'back', indexFormat: 'uint16' };
const count = (value) => ({ buffer: app.buffer(Uint32Array.of(0, value)), offset: 4 });

const shape = cloud(23, 2, { centre: [0, 0, 0], radius: 0.7 });
const indices = Uint16Array.from({ length: 42 }, (_, i) => (i * 7) % 23);
const instances = scattered(301);
const instanced = () => ({
  ...app.geometry(shape),
  indices: { buffer: app.buffer(indices), count: 42 },
  instances: app.instances(instances),
});

describe('instances', () => {
  test.each([
    { ...INSTANCED, operation: 'transform' },
    POINTS,
    { ...INSTANCED, operation: 'clipLines', topology: 'strip' },
    TRIANGLES,
  ])('$operation agrees with the reference, also over a range that ends within copies', async (options) => {
    const recorder = await app.recorder({ ...options, views: 2 });
    // The reference allows for float32 products with the matrices where a geometry has over 2,048 vertices.
    const positions = cloud(2051, 2, { centre: [0, 0, 0], radius: 2 });
    const indices = options.indexFormat && Uint16Array.from({ length: 2052 }, (_, i) => (i * 7) % 2051);
    const instances = scattered(5);
    const geometry = {
      ...app.geometry(positions),
      indices: indices && { buffer: app.buffer(indices), count: 2052 },
      instances: app.instances(instances),
    };
    const views = [CAMERA, { ...CUT, range: { first: 533, count: 2801 } }];
    app.submit((encoder) => recorder.record(encoder, geometry, views));
    for (const [i, view] of views.entries()) {
      const { result } = await app.contents({ ...recorder, ...recorder.views[i] });
      const { operation, topology, cull } = options;
      expectAgreement({ positions, indices }, { ...view, instances }, result, { operation, topology, cull });
      expect(result.count).toBeGreaterThan(50);
    }
  });

  test('hold 0.01 px at survey coordinates, and one with a bad matrix is not finite', async () => {
    const origin = [412_000, 5_400_000, 1_450];
    const matrices = scattered(4).map((value, i) => origin[(i % 16) - 12] ?? value);
    matrices[16] = Number.NaN;
    matrices[32 + 7] = 0.5;
    const eye = [origin[0] + 12.1, origin[1] - 15.3, origin[2] + 4.7];
    const matrix = lookFrom(mat4d.perspective(Math.PI / 18, 1, 1, 1000), eye, origin);
    const view = { matrix, viewport: { width: 4096, height: 4096 } };
    const recorder = await app.recorder({ ...INSTANCED, operation: 'transform' });
    const { result } = await app.run(recorder, { ...app.geometry(shape), instances: app.instances(matrices) }, view);
    expect([...result.outcodes.subarray(23, 69)]).toEqual(Array(46).fill(Outcode.notFinite));
    for (const copy of [0, 3]) {
      const m = matrices.subarray(16 * copy);
      for (let i = 0; i < 23; i++) {
        const [x, y, z] = shape.subarray(3 * i);
        const world = [0, 1, 2].map((axis) => m[axis] * x + m[4 + axis] * y + m[8 + axis] * z + m[12 + axis]);
        expectClose(result.positions.subarray(4 * (23 * copy + i)).subarray(0, 2), exactPixel(view, world), 0.01);
      }
    }
  });

  test('number their sources up to 2³² − 2, and are refused past that or past the scratch memory', async () => {
    const recorder = await app.recorder(POINTS);
    const matrices = new Float32Array(16 * 65_538);
    matrices.set(mat4d.translation([0, 0, -2]), 16 * 65_536);
    const geometry = { ...app.geometry(new Float32Array(3 * 65_535)), instances: app.instances(matrices) };
    const most = { ...geometry, instances: { ...geometry.instances, count: 65_537 } };
    const { result } = await app.run(recorder, most, { ...CAMERA, range: { first: 2 ** 32 - 3, count: 2 } });
    expect([...result.sources]).toEqual([2 ** 32 - 3, 2 ** 32 - 2]);
    const encoder = app.device.createCommandEncoder();
    expect(() => recorder.record(encoder, geometry, CAMERA)).toThrow(
      failure('limit-exceeded', /over all of geometry.instances .* the limit is 4,294,967,295/),
    );
    expect(() => recorder.record(encoder, most, CAMERA)).toThrow(
      failure('limit-exceeded', /must fit one storage binding/),
    );
  });
});

describe('position formats', () => {
  test.each([
    ['uint16x3', Uint16Array, (value) => value, 65_535],
    ['sint16x3', Int16Array, (value) => value, 32_767],
    ['unorm16x3', Uint16Array, (value) => value / 65_535, 1],
    ['snorm16x3', Int16Array, (value) => Math.max(value / 32_767, -1), 1],
  ])('%s is read as glTF defines it', async (positionFormat, type, decode, size) => {
    const stored = type.of(0, 1, 32_767, 77, 32_768, 32_769, 65_535, 77, 12_345, 54_321, 256);
    const recorder = await app.recorder({ operation: 'transform', positionFormat, capacity: 3 });
    const view = { ...CAMERA, matrix: mat4d.uniformScaling(1 / size) };
    const { result } = await app.run(recorder, { buffer: app.buffer(stored, 4), count: 3, offset: 4 }, view);
    const expected = Array.from({ length: 12 }, (_, i) => (i % 4 === 3 ? 1 : decode(stored[i]) / size));
    expectClose(result.positions, expected, 3e-7);
  });

  test('the w of float32x4 is multiplied, for planes and instances too', async () => {
    const next = random(5);
    // Powers of two, so that the points stay exactly the same.
    const ws = Array.from({ length: 23 }, () => 2 ** Math.floor(6 * next() - 3));
    const scaled = points(...ws.map((w, i) => [...shape.subarray(3 * i, 3 * i + 3), 1].map((value) => value * w)));
    const recorder = await app.recorder({ ...POINTS, positionFormat: 'float32x4' });
    const view = { ...CUT, matrix: mat4d.translate(CAMERA.matrix, [0.3, -1, 0.5]) };
    const { result } = await app.run(recorder, { ...instanced(), buffer: app.buffer(scaled) }, view);
    for (const [row, source] of result.sources.entries()) result.screen[4 * row + 3] /= ws[source % 23];
    expect(result.count).toBeGreaterThan(200);
    expectAgreement(shape, { ...view, instances }, result);
  });

  test('a segment of float32x4 is cut in homogeneous space, also one that ends at infinity', async () => {
    const recorder = await app.recorder({ operation: 'clipLines', positionFormat: 'float32x4', capacity: 2 });
    // The second crosses two planes, and so takes the general clipper.
    const buffer = app.buffer(points([0, 0, 1, 2], [2, 0, 0, 0], [-3, 0, 0.5, 1], [9, 0, 1.5, 3]));
    const { result } = await app.run(recorder, { buffer, count: 4 }, { ...CAMERA, matrix: IDENTITY });
    expectClose(result.screen, [0, 0, 1, 2, 1, 0, 0.5, 1, -9 / 7, 0, 9 / 14, 9 / 7, 1.8, 0, 0.9, 1.8], 1e-5);
  });
});

describe('counts from the device', () => {
  test("a recorder reads another's rows with their w, and none left from a fuller frame", async () => {
    const positions = cloud(3001);
    const first = await app.recorder({ operation: 'project', capacity: 3001 });
    const second = await app.recorder({ ...SCREEN, operation: 'transform', positionFormat: 'float32x4' });
    const chained = { buffer: first.positions, count: first.capacity, countFrom: { buffer: first.indirect } };
    for (const view of [CAMERA, { ...CAMERA, range: { first: 7, count: 99 } }]) {
      app.submit((encoder) => {
        first.record(encoder, app.geometry(positions), view);
        second.record(encoder, chained, { ...CAMERA, matrix: IDENTITY });
      });
      const { sources, count } = (await app.contents(first)).result;
      const { result, draw } = await app.contents(second);
      expect(draw).toEqual([count, 1, 0, 0, count]);
      expectAgreement(positions, view, { count, sources, screen: result.positions });
    }
  });

  test('stand in for the counts of vertices, indices and instances, and are held to them', async () => {
    const recorder = await app.recorder(TRIANGLES);
    const all = instanced();
    const counted = (from, [vertices, length, copies]) => ({
      ...all,
      ...from(vertices),
      indices: { ...all.indices, ...from(length) },
      instances: { ...all.instances, ...from(copies) },
    });
    for (const [onDevice, onHost] of [
      [
        [20, 32, 170],
        [20, 30, 170],
      ],
      [
        [24, 2 ** 32 - 1, 302],
        [23, 42, 301],
      ],
      [
        [23, 2, 301],
        [23, 0, 301],
      ],
    ]) {
      const expected = await app.run(
        recorder,
        counted((count) => ({ count }), onHost),
        CUT,
      );
      await app.run(recorder, all, CAMERA);
      expect(
        await app.run(
          recorder,
          counted((value) => ({ countFrom: count(value) }), onDevice),
          CUT,
        ),
      ).toEqual(expected);
      expect(expected.result.count > 0).toBe(onHost[1] > 0);
    }
  });

  test('let the survivors of cull be the instances of project', async () => {
    const culler = await app.recorder({ operation: 'cull', capacity: 301 });
    const recorder = await app.recorder(POINTS);
    const survivors = { buffer: culler.matrices, count: 301, countFrom: { buffer: culler.indirect, offset: 4 } };
    const bounds = { box: [-0.7, -0.7, -0.7, 0.7, 0.7, 0.7], indexCount: 0, instances: app.instances(instances) };
    for (const view of [CAMERA, CUT]) {
      app.submit((encoder) => {
        culler.record(encoder, bounds, view);
        recorder.record(encoder, { ...app.geometry(shape), instances: survivors }, view);
      });
      const chosen = new Uint32Array(await app.read(culler.sources));
      const { result } = await app.contents(recorder);
      result.sources = result.sources.map((source) => 23 * chosen[Math.floor(source / 23)] + (source % 23));
      expectAgreement(shape, { ...view, instances }, result);
    }
  });
});

test('what a recorder cannot honour is refused by name', async () => {
  for (const [options, message] of [
    [{ ...TRIANGLES, positionFormat: 'float32x4' }, /options.clipPlanes cannot cut 'float32x4'/],
    [{ ...POINTS, positionFormat: 'uint8x3' }, /options.positionFormat is 'uint8x3'/],
    [{ ...POINTS, views: 0 }, /options.views is 0/],
    [{ ...POINTS, pointSize: 2 }, /options.pointSize does not apply to project/],
    [{ operation: 'rasterize', capacity: 1, space: 'clip' }, /options.space does not apply/],
    [{ operation: 'rasterize', capacity: 1, accumulate: true }, /options.accumulate does not apply/],
  ]) {
    await expect(app.recorder(options)).rejects.toEqual(failure('invalid-input', message));
  }
  const [plain, pair] = await Promise.all(
    [
      { ...SCREEN, operation: 'project' },
      { ...POINTS, views: 2 },
    ].map(app.recorder),
  );
  const good = instanced();
  const unreadable = { buffer: app.device.createBuffer({ size: 4, usage: STORAGE }) };
  const encoder = app.device.createCommandEncoder();
  for (const [recorder, change, view, message] of [
    [plain, {}, CAMERA, /create it with instances: true/],
    [pair, { instances: undefined }, [CAMERA, CAMERA], /geometry.instances is undefined/],
    [pair, {}, CAMERA, /view is an Object; expected an array of 2/],
    [pair, {}, [CAMERA, { ...CAMERA, matrix: [] }], /views\[1\].matrix has 0 numbers/],
    [pair, { countFrom: unreadable }, [CAMERA, CAMERA], /geometry.countFrom.buffer .*COPY_SRC/],
    [pair, { countFrom: { ...count(1), offset: 8 } }, [CAMERA, CAMERA], /geometry.countFrom.offset is 8/],
    [pair, { buffer: pair.views[1].positions }, [CAMERA, CAMERA], /is this recorder's output/],
  ]) {
    expect(() => recorder.record(encoder, { ...good, ...change }, view)).toThrow(failure('invalid-input', message));
  }
});
