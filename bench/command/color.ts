// `clipspace color` as a process, beside one `rasterize` of the scan for each of its photos.
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import jpeg from 'jpeg-js';
import { createEngine, type DepthImage } from '../../src/index.js';
import { readCameras, readGeometry } from '../../src/io/index.js';
import type { Bench } from '../bench.js';
import { type Contestant, DEFAULT_SETTINGS, type Runner } from '../types.js';
import { buildCommand } from './build.js';
import { PROBE } from './run.js';
import { colorAt, ORIGIN, SIDE, writeSurvey } from './survey.js';

const COLOR = 'clipspace color';
const RASTERIZE = 'rasterize for each photo';
const PHOTOS = 200;
const [WIDTH, HEIGHT, FOCAL] = [1920, 1080, 1500];
/** In metres. From here every photo has the whole scan in view. */
const ALTITUDE = 1500;
/** Each camera is this much lower than the last, so every photo replaces every colour: the most work that there is. */
const DESCENT = 0.01;
const LEAST_POINTS = 2 ** 14;

/** The channels that the photos show, which are those that the scan's own colour lacks. */
const shownAt = (x: number, y: number): number => 7 - colorAt(x, y);

/** The fields from straight above, with grain, so that it costs as much to decode as a real photo. */
function aerialPhoto(): Uint8Array {
  const data = new Uint8Array(4 * WIDTH * HEIGHT);
  const ground = (pixels: number): number => Math.max(0, SIDE / 2 + (pixels * ALTITUDE) / FOCAL);
  for (let pixel = 0, seed = 1; pixel < WIDTH * HEIGHT; pixel++) {
    const channels = shownAt(ground((pixel % WIDTH) - WIDTH / 2), ground(HEIGHT / 2 - Math.floor(pixel / WIDTH)));
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    for (let c = 0; c < 3; c++) data[4 * pixel + c] = 30 + 170 * ((channels >> c) & 1) + (seed >>> 28);
  }
  return jpeg.encode({ width: WIDTH, height: HEIGHT, data }, 90).data;
}

/** Writes the photos and their COLMAP model into `folder`, and gives the model's files. */
async function writeFlight(folder: string, photos: number): Promise<Blob[]> {
  const photo = aerialPhoto();
  const [x, y, z] = [ORIGIN[0] + SIDE / 2, ORIGIN[1] + SIDE / 2, ORIGIN[2] + ALTITUDE];
  const cameras = `1 PINHOLE ${WIDTH} ${HEIGHT} ${FOCAL} ${FOCAL} ${WIDTH / 2} ${HEIGHT / 2}\n`;
  let images = '';
  for (let i = 0; i < photos; i++) {
    await writeFile(join(folder, `${i}.jpg`), photo);
    // Half a turn about x looks down.
    images += `${i + 1} 0 1 0 0 ${-x} ${y} ${z - DESCENT * i} 1 ${i}.jpg\n\n`;
  }
  await writeFile(join(folder, 'cameras.txt'), cameras);
  await writeFile(join(folder, 'images.txt'), images);
  return [new Blob([cameras]), new Blob([images])];
}

async function checkColors(path: string, points: number): Promise<void> {
  const { positions, attributes } = await readGeometry(await readFile(path), { attributes: ['color'] });
  const color = attributes.color as Uint8Array;
  let right = 0;
  for (let at = 0; at < positions.length; at += 3) {
    const channels = Number(color[at] > 128) + 2 * Number(color[at + 1] > 128) + 4 * Number(color[at + 2] > 128);
    right += Number(channels === shownAt(positions[at] - ORIGIN[0], positions[at + 1] - ORIGIN[1]));
  }
  if (right < 0.95 * points) throw new Error(`only ${right} of ${points} points have the photos' colour`);
}

async function coloring(folder: string, survey: string, points: number): Promise<Runner<number>> {
  const [probe, output] = ['probe.cjs', 'colored.las'].map((name) => join(folder, name));
  await writeFile(probe, PROBE);
  const command = ['--require', probe, await buildCommand(folder), 'color', survey];
  const args = [...command, '--camera', folder, '--images', folder, '-o', output];
  let peak = 0;
  return {
    run: async () => 1024 * Number((await promisify(execFile)(process.execPath, args)).stdout),
    async check(bytes: number): Promise<undefined> {
      peak = Math.max(peak, bytes);
      await checkColors(output, points);
      await rm(output);
    },
    memory: { 'peak RSS': () => peak },
  };
}

async function rasterizing(survey: string, model: Blob[], points: number): Promise<Runner<DepthImage>> {
  const views = [...(await readCameras(model)).values()];
  const engine = await createEngine({ backend: 'wasm' });
  const scan = await engine.upload(await readGeometry(await readFile(survey), { attributes: [] }));
  let into = await engine.rasterize(scan, views[0]);
  return {
    async run(): Promise<DepthImage> {
      for (const view of views) into = await engine.rasterize(scan, view, { into });
      return into;
    },
    check({ w }: DepthImage): undefined {
      const filled = w.reduce((count, each) => count + Number(each < Infinity), 0);
      if (filled < 0.8 * Math.min(points, ((SIDE * FOCAL) / ALTITUDE) ** 2)) throw new Error(`only ${filled} pixels`);
    },
    close: () => engine.destroy(),
  };
}

export async function run(bench: Bench): Promise<void> {
  const points = Math.max(bench.settings.points, LEAST_POINTS);
  const photos = Math.max(2, Math.min(PHOTOS, Math.round((PHOTOS * points) / DEFAULT_SETTINGS.points)));
  const folder = await mkdtemp(join(tmpdir(), 'clipspace-color-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  // On Ctrl-C the browser's launcher exits without unwinding.
  process.on('exit', remove);
  try {
    const survey = join(folder, 'survey.las');
    await writeSurvey(survey, points);
    const model = await writeFlight(folder, photos);
    // Started here, because a command that does not run has failed, and is not merely unavailable.
    const runners = [await coloring(folder, survey, points), await rasterizing(survey, model, points)];
    const contestants = [COLOR, RASTERIZE].map(
      (name, i): Contestant => ({ name, points: points * photos, cold: true, start: () => runners[i] }),
    );
    await bench.race(contestants, 1);
    bench.target("color's time over a rasterize for each photo", COLOR, RASTERIZE, { atMost: 20 });
    bench.target('peak RSS over 1 GB', `${COLOR}: peak RSS`, 1e9, { atMost: 1 });
  } finally {
    process.off('exit', remove);
    remove();
  }
}
