// What WGSL allows a GPU to do and SwiftShader never does, injected into the real kernels.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { mat4d, vec3d } from 'wgpu-matrix';
import { shapeFor } from '../../src/webgpu/device.js';
import { expectAgreement } from '../support/assert.js';
import { openEngine } from '../support/engines.js';
import { CAMERA, cloud, DYADIC, lookFrom, random } from '../support/scenes.js';

/** Gives the suite around it an engine whose kernel for `stage` goes through `rewrite` before it is compiled. */
function useRewritten(configuration, stage, rewrite) {
  const context = {};
  beforeAll(async () => {
    const { device } = Object.assign(context, await openEngine({ backend: 'webgpu', ...configuration }));
    const compile = device.createShaderModule.bind(device);
    device.createShaderModule = ({ label, code }) =>
      compile({ label, code: label.endsWith(stage) ? rewrite(code) : code });
  });
  afterAll(() => context.close?.());
  return context;
}

function replaced(code, text, by) {
  expect(code).toContain(text);
  return code.replace(text, by);
}

describe('a scatter kernel that rounds otherwise than the mask kernel', () => {
  // Each row's value goes up or down by one rounding of its terms.
  const context = useRewritten(
    { shape: 'software' },
    'scatter',
    (code) => `${replaced(code, 'fn clipDistance(', 'fn exactDistance(')}
      fn clipDistance(plane: vec4f, point: vec3f) -> f32 {
        let coin = fract(dot(point, vec3f(7.13, 3.71, 5.39)) + dot(plane, vec4f(0.31, 0.57, 0.83, 0.19)));
        let rounding = 0x1p-23f * dot(abs(plane), vec4f(abs(point), 1.0));
        return exactDistance(plane, point) + select(rounding, -rounding, coin < 0.5);
      }`,
  );

  test.each([
    // Extra planes add much to the time that the triangles' kernels take to compile.
    ['clipLines', { topology: 'list' }, 1],
    ['clipTriangles', { cull: 'none' }, 0],
  ])('%s stays within the bound for primitives that touch a plane or lie in it', async (operation, options, planes) => {
    const next = random(1);
    const step = () => Math.floor(5 * next()) - 2;
    const narrow = lookFrom(mat4d.perspective(0.01, 1, 1, 9), [1, 2, 3], [4, -2, 1]);
    for (const matrix of [DYADIC.matrix, narrow]) {
      const inverse = mat4d.inverse(matrix);
      const corner = () => [...vec3d.transformMat4([step(), step(), (1 + step()) / 2], inverse)];
      const positions = Float64Array.from(Array.from({ length: 900 }, corner).flat());
      // The plane y = 0 of clip space.
      const clipPlanes = [[1, 5, 9, 13].map((i) => 1024 * matrix[i])].slice(0, planes);
      const view = { ...DYADIC, matrix, clipPlanes };
      const result = await context.engine[operation](positions, view, options);
      expect(result.count).toBeGreaterThan(50);
      expectAgreement(positions, view, result, options);
      expect(context.engine.description).not.toMatch(/plainer/);
    }
  });

  test('project gives a point at the eye a row that is finite, with a positive w', async () => {
    // With no near plane, and the eye too far off to be the anchor, w is a difference that rounding can undo.
    const view = { ...CAMERA, matrix: [0, 0, 0, 1, 0, 0, 0, -1, 0, 0, 0, 0, 0, 0, 0, 0] };
    const positions = Float32Array.from({ length: 300 }, (_, i) => [1 + 2 ** -23, 1, i / 7][i % 3]);
    const { count, screen } = await context.engine.project(positions, view);
    expect(count).toBe(100);
    expect(screen.every((value, i) => Number.isFinite(value) && (i % 4 < 3 || value > 0))).toBe(true);
  });
});

describe('subgroups of another size and layout', () => {
  /** The subgroup and the lane in it of invocation `i`, for subgroups of `size`. */
  const LAYOUTS = [
    'i / size, i % size',
    // Lanes that run backward, subgroups that interleave, and subgroups that straddle words.
    'i / size, size - 1u - i % size',
    'i % (128u / size), i / (128u / size)',
    '(i + 5u) / (size - 1u), (i + 5u) % (size - 1u)',
    // A subgroup that has not converged again after a branch.
    'i / size * 2u + u32(i % 3u == 0u), i % size',
  ];
  const SIZES = [4, 8, 16, 32, 64, 128];

  // These shadow the built-in functions. Each tile takes the next size and layout.
  const emulation = `
    var<private> place: vec2u;
    var<workgroup> ballots: array<array<atomic<u32>, 4>, 128>;
    var<workgroup> firsts: array<u32, 128>;
    fn enter(tile: u32, i: u32) -> Invocation {
      let size = array(${SIZES.map((size) => `${size}u`)})[tile % ${SIZES.length}u];
      place = array(${LAYOUTS.map((layout) => `vec2u(${layout})`)})[tile / ${SIZES.length}u];
      return Invocation(i, place.y);
    }
    fn subgroupBallot(vote: bool) -> vec4u {
      let words = &ballots[place.x];
      let bit = 1u << (place.y % 32u);
      workgroupBarrier();
      if vote { atomicOr(&(*words)[place.y / 32u], bit); } else { atomicAnd(&(*words)[place.y / 32u], ~bit); }
      workgroupBarrier();
      return vec4u(atomicLoad(&(*words)[0]), atomicLoad(&(*words)[1]), atomicLoad(&(*words)[2]), atomicLoad(&(*words)[3]));
    }
    fn subgroupAll(vote: bool) -> bool { return all(subgroupBallot(!vote) == vec4u()); }
    fn subgroupBroadcastFirst(value: u32) -> u32 {
      let lanes = min(firstTrailingBit(subgroupBallot(true)), vec4u(128u)) + vec4u(0u, 32u, 64u, 96u);
      if place.y == min(min(lanes.x, lanes.y), min(lanes.z, lanes.w)) { firsts[place.x] = value; }
      workgroupBarrier();
      return firsts[place.x];
    }`;
  const context = useRewritten(
    { shape: 'hardware', kind: { features: ['subgroups'] } },
    'mask',
    (code) => replaced(code, 'found.rows, invocation);', 'found.rows, enter(index, invocation.local));') + emulation,
  );

  test('give the same marks', async () => {
    const positions = cloud(1024 * SIZES.length * LAYOUTS.length - 7);
    expectAgreement(positions, CAMERA, await context.engine.project(positions, CAMERA));
    expect(context.engine.description).not.toMatch(/plainer/);
  });
});

test('a dispatch folds into two dimensions, and the hardware shape scatters a large result in windows', async () => {
  const { engine, device, close } = await openEngine({ backend: 'webgpu', shape: 'hardware' });
  Object.defineProperty(device, 'limits', { value: { maxComputeWorkgroupsPerDimension: 23 } });
  // One window holds 403,298 segments.
  const count = 405_000;
  const { sources } = await engine.clipLines(cloud(count + 1, 1, { radius: 1 }), CAMERA, { topology: 'strip' });
  close();
  expect([sources.length, sources.findIndex((source, i) => source !== i)]).toEqual([count, -1]);
});

test("Mesa's CPU driver and a nameless one get the shape whose loops are short", () => {
  const names = ['SwiftShader', 'llvmpipe (LLVM 19.1.7, 256 bits)', ''];
  expect(names.map((description) => shapeFor({ description, isFallbackAdapter: true }))).toEqual([
    'software',
    'hardware',
    'hardware',
  ]);
});
