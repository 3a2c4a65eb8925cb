// A LAS file of rolling ground in coloured fields, and the check of its picture.
import { open } from 'node:fs/promises';
import { decode } from 'fast-png';
import type { View } from '../../src/core/types.js';

const HEADER_BYTES = 227;
/** Point format 2, which has colour. */
const RECORD_BYTES = 26;
export const ORIGIN: readonly number[] = [500_000, 5_400_000, 300];
const SCALE = 0.001;
/** In metres. */
export const SIDE = 1000;
const FIELDS = 8;

function heightAt(x: number, y: number): number {
  return 8 * Math.sin(x / 70) * Math.cos(y / 90);
}

/** A bit for each channel that is on: never none or all, and never as in a neighbouring field. */
export function colorAt(x: number, y: number): number {
  return 1 + ((Math.floor((FIELDS * x) / SIDE) + 2 * Math.floor((FIELDS * y) / SIDE)) % 6);
}

/** Writes `count` points on a square grid, a scan line at a time. */
export async function writeSurvey(path: string, count: number): Promise<void> {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('LASF');
  header.set([1, 2], 24);
  header.writeUInt16LE(HEADER_BYTES, 94);
  header.writeUInt32LE(HEADER_BYTES, 96);
  header[104] = 2;
  header.writeUInt16LE(RECORD_BYTES, 105);
  header.writeUInt32LE(count, 107);
  for (const [i, value] of [SCALE, SCALE, SCALE, ...ORIGIN].entries()) header.writeDoubleLE(value, 131 + 8 * i);

  const columns = Math.ceil(Math.sqrt(count));
  const line = new DataView(new ArrayBuffer(columns * RECORD_BYTES));
  const file = await open(path, 'wx');
  try {
    await file.appendFile(header);
    for (let first = 0; first < count; first += columns) {
      const y = (SIDE * first) / columns ** 2;
      for (let column = 0, at = 0; column < columns; column++, at += RECORD_BYTES) {
        const x = (SIDE * column) / columns;
        line.setInt32(at, x / SCALE, true);
        line.setInt32(at + 4, y / SCALE, true);
        line.setInt32(at + 8, heightAt(x, y) / SCALE, true);
        for (let c = 0; c < 3; c++) line.setUint16(at + 20 + 2 * c, 0xffff * ((colorAt(x, y) >> c) & 1), true);
      }
      await file.appendFile(new Uint8Array(line.buffer, 0, RECORD_BYTES * Math.min(columns, count - first)));
    }
  } finally {
    await file.close();
  }
}

/** Throws unless the middle of each field has its colour where plain arithmetic puts it, and the corners are sky. */
export function checkPicture(png: Uint8Array, { matrix: m, viewport }: View): void {
  const { width, height, data, channels } = decode(png);
  if (width !== viewport.width || height !== viewport.height) throw new Error(`the picture is ${width} × ${height}`);
  const demand = (column: number, row: number, wanted: number): void => {
    const rgb = [0, 1, 2].map((c) => data[channels * (row * width + column) + c]);
    // Lighting dims a colour to no less than 45%, which is still brighter than the sky.
    if (rgb.every((value, c) => value >= 0 && Number(value > 100) === ((wanted >> c) & 1))) return;
    throw new Error(`pixel ${column}, ${row} is ${rgb.join(', ')}; expected the channels ${wanted.toString(2)}`);
  };
  for (let field = 0; field < FIELDS ** 2; field++) {
    const [x, y] = [field % FIELDS, Math.floor(field / FIELDS)].map((at) => (SIDE * (at + 0.5)) / FIELDS);
    const p = [x, y, heightAt(x, y)].map((value, axis) => value + ORIGIN[axis]);
    const [clipX, clipY, w] = [0, 1, 3].map((r) => m[r] * p[0] + m[4 + r] * p[1] + m[8 + r] * p[2] + m[12 + r]);
    demand(Math.floor(((1 + clipX / w) * width) / 2), Math.floor(((1 - clipY / w) * height) / 2), colorAt(x, y));
  }
  for (const column of [0, width - 1]) for (const row of [0, height - 1]) demand(column, row, 0);
}
