// What the command adds to the pictures of a parallel view.
import { existsSync } from 'node:fs';
import { worldFile } from '../cloud/index.js';
import { grouped } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import type { View } from '../index.js';
import type { Destination } from './destination.js';
import type { ProjectFlags } from './flags.js';
import type { Terminal } from './terminal.js';

const PICTURE = /\.png$/i;

/** A picture past the limit would be drawn smaller, and so not at the size of pixel that was asked for. */
export function checkPixelSize(
  { viewport: { width, height } }: View,
  paths: string[],
  { pixelSize }: ProjectFlags,
): void {
  if (!pixelSize || width * height <= LIMITS.pixels || !paths.some((path) => PICTURE.test(path))) return;
  // Rounding to two digits takes off less than 5%.
  const fitting = Number((1.06 * pixelSize * Math.sqrt((width * height) / LIMITS.pixels)).toPrecision(2));
  const problem = `at --pixel-size ${pixelSize} the picture is ${width} × ${height}, past the limit of ${grouped(LIMITS.pixels)} pixels`;
  throw new Error(`${problem}; give ${fitting} or more, or choose a part with --size`);
}

/** Puts a world file beside each picture of a plan that `--parallel` placed, and gives their paths. */
export async function writeWorldFiles(
  view: View,
  paths: string[],
  { parallel }: ProjectFlags,
  open: (path: string) => Destination,
  terminal: Terminal,
): Promise<string[]> {
  const text = worldFile(view);
  const beside = paths.filter((path) => PICTURE.test(path)).map((path) => path.replace(PICTURE, '.pgw'));
  for (const path of beside) {
    if (text && parallel) await open(path).append(new TextEncoder().encode(text));
    else if (!text && existsSync(path))
      terminal.warn(`${path} is of an earlier picture; this one is no plan, so delete it`);
  }
  return text && parallel ? beside : [];
}
