import type { UpAxis } from '../src/camera/index.js';
import { frameCloud, guessUp, paintCloud, readCloud } from '../src/cloud/index.js';
import { compareToReference, createEngine } from '../src/index.js';
import { type FileSource, writePng } from '../src/io/index.js';
import { generateScene, sceneFraming } from './scene/scene.js';

export interface Job {
  /** The file's name. Without one, the scene is generated. */
  name?: string;
  up?: UpAxis;
  backend: 'webgpu' | 'wasm';
}

export interface Report {
  adapter: string;
  total: number;
  visible: number;
  /** Milliseconds for each call after the first, in rising order. */
  times: number[];
  comparison: Awaited<ReturnType<typeof compareToReference>>;
  warnings: string[];
  /** In base 64. */
  png: string;
}

const viewport = { width: 1920, height: 1080 };
const REPEATS = 5;

async function served(): Promise<FileSource> {
  return (await fetch('/input')).body ?? new Uint8Array();
}

/** The main job, in a page or in Node. `open` gives the file's bytes. */
export async function run(job: Job, open: () => Promise<FileSource> = served): Promise<Report> {
  const { name } = job;
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  const geometry = name === undefined ? generateScene() : await readCloud(await open(), { name, onWarning });
  const { positions } = geometry;
  const up = job.up ?? guessUp(geometry);
  const view = frameCloud(positions, viewport, name === undefined ? { ...sceneFraming, up } : { up });
  const engine = await createEngine({ backend: job.backend });
  try {
    let points = await engine.project(positions, view);
    const times: number[] = [];
    while (times.length < REPEATS) {
      const start = performance.now();
      points = await engine.project(positions, view, { into: points });
      times.push(performance.now() - start);
    }
    const png = await writePng(await paintCloud(engine, geometry, view, { up }), { alpha: false });
    return {
      adapter: engine.description,
      total: positions.length / 3,
      visible: points.count,
      times: times.sort((a, b) => a - b),
      comparison: await compareToReference(positions, view, points),
      warnings,
      png: btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join('')),
    };
  } finally {
    engine.destroy();
  }
}
