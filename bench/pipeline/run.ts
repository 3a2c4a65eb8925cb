// File to picture, as whole processes side by side.
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { decode } from 'fast-png';
import { root } from '../../scripts/tools.js';
import { readCamera } from '../../src/io/index.js';
import type { Bench } from '../bench.js';
import { buildCommand } from '../command/build.js';
import { checkPicture, writeSurvey } from '../command/survey.js';
import { type Contestant, DEFAULT_SETTINGS } from '../types.js';

const POINTS = 10_000_000;
/** Fewer would leave gaps where the picture is checked. */
const LEAST_POINTS = 2 ** 17;
const MOST_REPEATS = 5;
const NAMES = {
  las: 'clipspace, LAS with a camera',
  loop: 'scalar loop',
  laspy: 'laspy and NumPy',
  laz: 'clipspace, LAZ with framing',
  decode: 'LAZ decoded on one thread',
};
const NO_LASPY = 'not measured: set CLIPSPACE_PYTHON to a Python with laspy';
const COMPRESS = 'import sys, laspy; laspy.read(sys.argv[1]).write(sys.argv[2])';

async function output(program: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(program, args)).stdout;
}

function script(name: string): string {
  return join(root, 'bench/pipeline', name);
}

function whole(
  name: string,
  points: number | undefined,
  run: () => Promise<string>,
  check: (printed: string) => unknown,
): Contestant {
  return {
    name,
    points,
    cold: true,
    start: () => ({ run, check: async (printed: string) => void (await check(printed)) }),
  };
}

function succeeds(job: Promise<unknown>): Promise<boolean> {
  return job.then(
    () => true,
    () => false,
  );
}

async function race(bench: Bench, folder: string): Promise<void> {
  const points = Math.max(Math.round((POINTS * bench.settings.points) / DEFAULT_SETTINGS.points), LEAST_POINTS);
  const repeats = Math.min(bench.settings.repeats, MOST_REPEATS);
  const { CLIPSPACE_PYTHON: python = 'python3', CLIPSPACE_LAZ: given, INIT_CWD = '.' } = process.env;
  const [las, made, camera, lazCamera, png, depthPng] = [
    'a.las',
    'a.laz',
    'a.camera.json',
    'b.camera.json',
    'a.png',
    'a.depth.png',
  ].map((name) => join(folder, name));
  const command = await buildCommand(folder);
  const node = (...args: string[]): Promise<string> => output(process.execPath, ...args);
  const project = (...args: string[]): Promise<string> => node(command, 'project', ...args);
  const takePicture = async (): Promise<Buffer> => readFile(png).finally(() => rm(png));

  await writeSurvey(las, points);
  await project(las, '-o', camera, '-o', depthPng, '--depth-scale', '1');
  const view = await readCamera(await readFile(camera));
  const plainView = JSON.stringify({ ...view.viewport, matrix: Array.from(view.matrix) });
  const filled = decode(await readFile(depthPng)).data.filter((steps) => steps > 0).length;
  const checkFilled = (printed: string): void => {
    // Rounding may move a point on a pixel's edge.
    if (!(Math.abs(Number(printed) - filled) <= filled / 1000))
      throw new Error(`${printed.trim()} pixels are filled; expected ${filled}`);
  };

  const onLas = [
    whole(
      NAMES.las,
      points,
      () => project(las, '--camera', camera, '-o', png),
      async () => checkPicture(await takePicture(), view),
    ),
    whole(NAMES.loop, points, () => node(script('scalar-loop.mjs'), las, plainView), checkFilled),
  ];
  const hasLaspy = await succeeds(output(python, '-c', 'import laspy'));
  if (hasLaspy)
    onLas.push(
      whole(
        NAMES.laspy,
        points,
        () => output(python, script('picture.py'), las, plainView, join(folder, 'laspy.png')),
        checkFilled,
      ),
    );
  else bench.problems.push({ name: NAMES.laspy, kind: 'unavailable', message: NO_LASPY });
  await bench.race(onLas, repeats);
  bench.target('LAS to PNG over the scalar loop', NAMES.las, NAMES.loop, { atMost: 2.5 });
  if (hasLaspy) bench.compare('LAS to PNG over laspy and NumPy', NAMES.las, NAMES.laspy);

  if (given || (hasLaspy && (await succeeds(output(python, '-c', COMPRESS, las, made))))) {
    const laz = given ? resolve(INIT_CWD, given) : made;
    await project(laz, '-o', lazCamera);
    const framed = await readCamera(await readFile(lazCamera));
    // Of a file that is not ours, what is right is what the same camera gives without framing.
    if (given) await project(laz, '--camera', lazCamera, '-o', png);
    const expected = given ? await takePicture() : undefined;
    const checkLaz = async (): Promise<void> => {
      const picture = await takePicture();
      if (!expected) checkPicture(picture, framed);
      else if (!picture.equals(expected)) throw new Error('the picture differs from that of its own camera');
    };
    const checkDecoded = (printed: string): void => {
      if (printed.trim() !== '0') throw new Error(`the count of decoded points is off by ${printed.trim()}`);
    };
    const size = given ? undefined : points;
    const decodeOnce = (): Promise<string> => node(script('decode-once.mjs'), dirname(dirname(command)), laz);
    await bench.race(
      [
        whole(NAMES.laz, size, () => project(laz, '-o', png), checkLaz),
        whole(NAMES.decode, size, decodeOnce, checkDecoded),
      ],
      repeats,
    );
  } else {
    const message = `${NO_LASPY} and lazrs, or CLIPSPACE_LAZ to a large LAZ file`;
    bench.problems.push({ name: NAMES.laz, kind: 'unavailable', message });
  }
  bench.target('LAZ to PNG over decoding once', NAMES.laz, NAMES.decode, { atMost: 0.8 });
}

export async function run(bench: Bench): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'clipspace-pipeline-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  // On Ctrl-C the browser's launcher exits without unwinding.
  process.on('exit', remove);
  try {
    await race(bench, folder);
  } finally {
    process.off('exit', remove);
    remove();
  }
}
