import { describe, expect, test } from 'vitest';
import { compareToReference, createEngine } from '../../src/index.js';
import { piecesOf } from '../support/primitives.js';
import { CAMERA, cloud } from '../support/scenes.js';

describe.each([
  ['clipLines', 2, { topology: 'list' }],
  ['clipTriangles', 3, { cull: 'none' }],
])('compareToReference on what %s gave', (operation, corners, options) => {
  const positions = cloud(120);
  const run = async (view = CAMERA) => (await createEngine({ backend: 'reference' }))[operation](positions, view);
  const rebuilt = (pieces) => ({
    count: pieces.length,
    sources: Uint32Array.from(pieces, ({ source }) => source),
    screen: Float32Array.from(pieces.flatMap(({ screen }) => screen.flat())),
    weights: Float32Array.from(pieces.flatMap(({ weights }) => weights.flat())),
  });
  const faults = (result, view = CAMERA, given = options) =>
    compareToReference(positions, view, result, given).messages.join('\n');

  test.each([
    ['a moved vertex', ([{ screen }]) => screen[0].splice(0, 1, screen[0][0] + 0.05), /has x/],
    ['a wrong depth', ([{ screen }]) => screen[0].splice(2, 1, screen[0][2] + 0.001), /has depth/],
    ['NaN', ([{ weights }]) => weights[0].fill(NaN), /add up to 1/],
    ['weights that do not add up', ([{ weights }]) => weights[0].splice(0, 1, weights[0][0] + 1e-4), /add up to 1/],
    ['a lost piece', (pieces) => pieces.shift(), /missing|keeps/],
    ['a doubled piece', (pieces) => pieces.unshift(pieces[0]), /rising|keeps/],
    ['a reversed piece', ([{ screen, weights }]) => [screen.reverse(), weights.reverse()], /reversed/],
    ['falling order', (pieces) => pieces.reverse(), /rising/],
  ])('reports %s', async (_, corrupt, message) => {
    const pieces = piecesOf(await run());
    expect(faults(rebuilt(pieces), CAMERA, {})).toBe('');
    corrupt(pieces);
    expect(faults(rebuilt(pieces))).toMatch(message);
  });

  test('reports a cut that is a thousandth too early or too late', async () => {
    const at = (d) => ({ ...CAMERA, clipPlanes: [[1, 0, 0, d]] });
    expect(faults(await run(at(0.999)), at(1))).toMatch(/keeps/);
    expect(faults(await run(at(1.001)), at(1))).toMatch(/outside a plane/);
  });

  test('reports an empty result, short arrays and faces that were not culled', async () => {
    const result = await run();
    expect(faults(rebuilt([]))).toMatch(/missing/);
    expect(() => faults(rebuilt([]), CAMERA, {})).toThrow(/options.topology or options.cull/);
    expect(faults({ ...result, weights: result.weights.subarray(1) })).toMatch(/weights has/);
    if (corners === 3) expect(faults(result, CAMERA, { cull: 'back' })).toMatch(/is a back face/);
  });
});
