import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { decode } from 'fast-png';
import { afterEach, beforeEach, expect } from 'vitest';
import { main } from '../../src/cli/main.js';
import { record } from '../io/make-las.js';

/** Runs each test of a file in an empty folder of its own. */
export function inEmptyFolders() {
  const home = process.cwd();
  beforeEach(() => process.chdir(mkdtempSync(join(tmpdir(), 'clipspace-cli-'))));
  afterEach(() => {
    const folder = process.cwd();
    process.chdir(home);
    rmSync(folder, { recursive: true });
  });
}

/** The command, in this process. A string is split at its spaces. */
export async function clipspace(line, { isTTY = false, stdin = '' } = {}) {
  const text = { stdout: '', stderr: '' };
  const [stdout, stderr] = ['stdout', 'stderr'].map(
    (name) =>
      new Writable({
        write(chunk, _, done) {
          text[name] += chunk;
          done();
        },
      }),
  );
  const args = Array.isArray(line) ? line : line.split(' ');
  const code = await main(args, {
    stdin: () => Readable.from([Buffer.from(stdin)]),
    stdout,
    stderr: Object.assign(stderr, { isTTY }),
    signal: new AbortController().signal,
  });
  return { code, ...text };
}

/** Standard output of a run that must succeed in silence. */
export async function ok(line, options = {}) {
  const { code, stdout, stderr } = await clipspace(line, options);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

export const rowsOf = (csv) =>
  csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));

export const writeTable = (name, header, rows) => writeFileSync(name, [header, ...rows, ''].join('\n'));

export const writeCameras = (name, ...cameras) =>
  writeFileSync(name, JSON.stringify({ format: 'clipspace-camera', version: 1, cameras }));

/** Puts x, y, z at pixel 50 + 50 x / z, 40 + 50 y / z. */
export const PINHOLE = { width: 100, height: 80, fx: 50, fy: 50, cx: 50, cy: 40 };

/** A LAS point that is withheld only if asked. */
export function lasRecord(format, { withheld = false, ...fields }) {
  const bytes = record(format, fields);
  const bit = format < 6 ? 128 : 4;
  bytes[15] = withheld ? bytes[15] | bit : bytes[15] & ~bit;
  return bytes;
}

export function readPng(path) {
  const png = decode(readFileSync(path));
  const at = (x, y) => [...png.data.subarray(png.channels * (y * png.width + x)).subarray(0, png.channels)];
  return { ...png, at };
}
