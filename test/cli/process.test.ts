// What only a real process shows.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { buildCommand } from '../../bench/command/build.js';
import { makeLaz } from '../io/make-las.js';
import { inEmptyFolders, lasRecord } from './support.js';

const installed = mkdtempSync(join(tmpdir(), 'clipspace-built-'));
let command = '';
beforeAll(async () => {
  command = await buildCommand(installed);
});
afterAll(() => rmSync(installed, { recursive: true }));
inEmptyFolders();

function start(line) {
  const child = spawn(process.execPath, [command, ...line.split(' ')], { env: { ...process.env, TMPDIR: '.' } });
  return { child, ended: Promise.all([once(child, 'close'), text(child.stderr)]).then((all) => all.flat()) };
}

/** Starts on ten million points, which is seconds of work. */
function startLong(output) {
  writeFileSync('many.laz', makeLaz({ format: 6, records: Array(100).fill(lasRecord(6, {})), repeat: 100_000 }));
  return start(`project many.laz --eye 0,-5,0 --target 0,0,0 -o ${output}`);
}

test('the built command has a shebang, a version and exit codes', async () => {
  expect(readFileSync(command, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/);
  const { version } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  expect(await text(start('--version').child.stdout)).toBe(`${version}\n`);
  expect(await start('info absent').ended).toEqual([1, null, expect.stringContaining('cannot read absent')]);
});

test('a closed pipe ends it in silence', async () => {
  const { child, ended } = startLong('-');
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await ended).toEqual([0, null, '']);
});

test.skipIf(process.platform === 'win32')('a named pipe is read, and no spool outlives even a kill', async () => {
  execFileSync('mkfifo', ['pipe']);
  createWriteStream('pipe').end('x,y,z\n1,2,3\n4,5,6\n');
  expect(JSON.parse(await text(start('info pipe --json').child.stdout))).toMatchObject({ count: 2, max: [4, 5, 6] });
  const { child, ended } = start('info -');
  // More than a pipe holds, so the spool is in use by then.
  await new Promise((done) => child.stdin.write(Buffer.alloc(2 ** 22), done));
  child.kill('SIGKILL');
  await ended;
  expect(readdirSync('.')).toEqual(['pipe']);
});

test.each(['SIGINT', 'SIGTERM'])('%s leaves no file behind', async (signal) => {
  const { child, ended } = startLong('out.csv');
  const written = () => statSync(readdirSync('.').find((name) => name !== 'many.laz')).size;
  await vi.waitFor(() => expect(written()).toBeGreaterThan(1000), { timeout: 60_000, interval: 10 });
  child.kill(signal);
  expect(await ended).toEqual([null, signal, '']);
  expect(readdirSync('.')).toEqual(['many.laz']);
});
