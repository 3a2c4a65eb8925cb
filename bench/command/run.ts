import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { readCamera } from '../../src/io/index.js';
import type { Bench } from '../bench.js';
import { type Contestant, DEFAULT_SETTINGS, type Runner } from '../types.js';
import { buildCommand } from './build.js';
import { checkPicture, writeSurvey } from './survey.js';

const NAME = 'clipspace project, LAS to PNG';
const POINTS = 50_000_000;
/** Fewer would leave gaps where the picture is checked. */
const LEAST_POINTS = 2 ** 17;
const MOST_REPEATS = 3;
const MOST_MIB = 512;

/** Makes a process print its peak KiB as it ends. On Linux, `maxRSS` would start from the size of its parent. */
export const PROBE = `
const fs = require('node:fs');
process.on('exit', () => {
  const status = process.platform === 'linux' ? fs.readFileSync('/proc/self/status', 'utf8') : '';
  fs.writeSync(1, /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
});`;

async function start(folder: string, points: number): Promise<Runner<number>> {
  const [survey, probe, camera, picture] = ['survey.las', 'probe.cjs', 'view.camera.json', 'survey.png'].map((name) =>
    join(folder, name),
  );
  const command = await buildCommand(folder);
  await writeSurvey(survey, points);
  await writeFile(probe, PROBE);
  const project = async (output: string): Promise<number> => {
    const args = ['--require', probe, command, 'project', survey, '-o', output];
    return 1024 * Number((await promisify(execFile)(process.execPath, args)).stdout);
  };
  await project(camera);
  const view = await readCamera(await readFile(camera));
  let peak = 0;
  return {
    run: () => project(picture),
    async check(bytes: number): Promise<undefined> {
      peak = Math.max(peak, bytes);
      checkPicture(await readFile(picture), view);
      await rm(picture);
    },
    memory: { 'peak RSS': () => peak },
  };
}

export async function run(bench: Bench): Promise<void> {
  const { points: scene, repeats } = bench.settings;
  const points = Math.max(Math.round((POINTS * scene) / DEFAULT_SETTINGS.points), LEAST_POINTS);
  const folder = await mkdtemp(join(tmpdir(), 'clipspace-command-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  // The file is over a gigabyte, and on Ctrl-C the browser's launcher exits without unwinding.
  process.on('exit', remove);
  try {
    // Started here, because a command that does not run has failed, and is not merely unavailable.
    const runner = await start(folder, points);
    const contestant: Contestant = { name: NAME, points, cold: true, start: () => runner };
    await bench.race([contestant], Math.min(repeats, MOST_REPEATS));
    bench.target(`peak RSS over ${MOST_MIB} MiB`, `${NAME}: peak RSS`, MOST_MIB * 2 ** 20, { atMost: 1 });
  } finally {
    process.off('exit', remove);
    remove();
  }
}
