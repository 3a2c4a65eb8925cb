import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { afterAll, expect, test } from 'vitest';
import { generateScene } from '../../scripts/scene/scene.js';

const folder = mkdtempSync(join(tmpdir(), 'clipspace-start-'));
afterAll(() => rmSync(folder, { recursive: true }));

const start = (args, env = {}) =>
  spawnSync(process.execPath, ['scripts/run.mjs', 'scripts/start.ts', ...args], {
    encoding: 'utf8',
    env: { ...process.env, INIT_CWD: folder, ...env },
  });

test.each([
  ['in Chrome', {}, /adapter +WebGPU/],
  ['with no browser', { CHROME_PATH: join(folder, 'absent') }, /No browser.*does not exist\nadapter +WebAssembly/],
  ['with a broken browser', { CHROME_PATH: process.execPath }, /No browser.*Failed to launch.*adapter +WebAssembly/s],
])('npm start paints a file the right way up, %s', (_, env, how) => {
  rmSync(join(folder, 'pole.png'), { force: true });
  const properties = ['float x', 'float y', 'float z', 'uchar red', 'uchar green', 'uchar blue'];
  const header = ['ply', 'format ascii 1.0', 'element vertex 3', ...properties.map((each) => `property ${each}`)];
  const rows = ['0 1 0 255 0 0', 'nan 0 0 0 0 255', '0 -1 0 0 255 0'];
  writeFileSync(join(folder, 'pole.ply'), [...header, 'end_header', ...rows, ''].join('\n'));
  const { status, stdout, stderr } = start(['pole.ply', '-o', 'pole.png'], env);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(how);
  expect(stdout).toMatch(/points +3\nvisible +2 .*\nreference +agrees/);

  const { data, width, height } = decode(readFileSync(join(folder, 'pole.png')));
  const rowOf = (channel) => data.findIndex((value, at) => at % 3 === channel && value === 255) / (3 * width);
  expect(rowOf(0)).toBeGreaterThan(0);
  expect(rowOf(0)).toBeLessThan(0.1 * height);
  expect(rowOf(1)).toBeGreaterThan(0.9 * height);
});

test('npm start names a file that is missing', () => {
  const { status, stderr } = start(['absent.laz']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/no file .*absent\.laz/);
});

test('the generated scene is finite, coloured, and beyond float32', () => {
  const { positions, attributes } = generateScene(0.01);
  expect(attributes.color.length).toBe(positions.length);
  expect(positions.every(Number.isFinite)).toBe(true);
  expect(positions.some((value) => Math.abs(Math.fround(value) - value) > 0.1)).toBe(true);
});
