import { expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { ROCKS, scatterRocks } from '../../demo/instances/ring.js';

const RADIANS = Math.PI / 180;
const rock = (r, g, b) => r > 110 && r > g && r > 1.25 * b;
const edge = (r, g, b) => b > 245 && Math.abs(r - 110) < 8 && Math.abs(g - 178) < 8;

/** The least and the most rocks that a frustum can keep: those whose middle is in it, and those that reach it. */
function limitsOf(matrices, { fov, far, heading }) {
  const target = [Math.cos(heading * RADIANS), 1.4, 88 - Math.sin(heading * RADIANS)];
  const view = mat4d.lookAt([0, 1.5, 88], target, [0, 1, 0]);
  const matrix = mat4d.multiply(mat4d.perspective(fov * RADIANS, 1.5, 0.3, far), view);
  const [x, y, z, w] = [0, 1, 2, 3].map((row) => [0, 4, 8, 12].map((at) => matrix[at + row]));
  const from = (row, sign) => w.map((value, i) => value + sign * row[i]);
  const planes = [from(x, 1), from(x, -1), from(y, 1), from(y, -1), z, from(z, -1)].map((plane) =>
    plane.map((value) => value / Math.hypot(plane[0], plane[1], plane[2])),
  );
  let [least, most] = [0, 0];
  for (let at = 0; at < matrices.length; at += 16) {
    let inside = Infinity;
    for (const p of planes) {
      inside = Math.min(inside, p[0] * matrices[at + 12] + p[1] * matrices[at + 13] + p[2] * matrices[at + 14] + p[3]);
    }
    if (inside > 0) least++;
    // The first axis is the longest, and the box lies within ±1.
    if (inside > -Math.sqrt(3 * (matrices[at] ** 2 + matrices[at + 1] ** 2 + matrices[at + 2] ** 2))) most++;
  }
  return { least, most };
}

/** The tests run in order, on one page. */
export function instanceTests(visitor, webgpu) {
  if (!webgpu) {
    test('the instances page says what to do', async () => {
      const { click, text } = visitor();
      await click('a[href="#instances"]');
      expect(await text('[role=alert]')).toMatch(/no WebGPU.*HTTPS or from localhost/);
    });
    return;
  }

  test('a million instances are culled to the frustum, and only those are drawn', async () => {
    const { page, click, see, figure, press, entries } = visitor();
    // On a hardware adapter the camera would otherwise be flying.
    await page.emulateMediaFeatures([
      { name: 'prefers-color-scheme', value: 'light' },
      { name: 'prefers-reduced-motion', value: 'reduce' },
    ]);
    await click('a[href="#instances"]');
    const matrices = new Float32Array(16 * ROCKS);
    scatterRocks(matrices);
    const look = async () => {
      const [heading, fov, far] = await page.$$eval('[type=range]', (all) => all.map((input) => input.valueAsNumber));
      const picture = await see();
      const [drawn, { least, most }] = [await figure('Drawn'), limitsOf(matrices, { heading, far, fov })];
      expect(drawn).toBeGreaterThan(least);
      expect(drawn).toBeLessThan(most);
      expect(drawn + (await figure('Culled'))).toBe(1_000_000);
      const [rocks, frustum] = [picture.find(rock), picture.find(edge)];
      expect(rocks.left).toBeGreaterThan(frustum.left - 12);
      expect(rocks.right).toBeLessThan(frustum.right + 12);
      return rocks.count;
    };
    const wide = await look();
    expect(wide).toBeGreaterThan(1500);
    expect((await entries('.figures')).Frame).toMatch(/^[\d.]+ ms$/);
    await page.focus('[aria-label="Field of view"]');
    await press('Home');
    expect(await look()).toBeLessThan(wide / 4);
  });

  test('in flight the rocks change, and the camera that culls can have the large picture', async () => {
    const { page, click, see, figure } = visitor();
    const [outside, drawn] = [await see(), await figure('Drawn')];
    await page.click('[name=Fly]');
    await expect.poll(() => figure('Drawn'), { timeout: 30_000 }).not.toBe(drawn);
    await click('[name=Fly]');
    await click('[name="Swap the pictures"]');
    const aboard = await see();
    expect(aboard.find(rock).count).toBeGreaterThan(5 * outside.find(rock).count);
  });
}
