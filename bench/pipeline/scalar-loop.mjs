// The limit for a file to a picture: one scalar loop from LAS records to a depth buffer. It paints and saves nothing.
// Usage: node scalar-loop.mjs FILE VIEW, where VIEW is JSON with matrix, width and height. Prints the filled pixels.
import { openSync, readSync } from 'node:fs';

const file = openSync(process.argv[2], 'r');
const { matrix, width, height } = JSON.parse(process.argv[3]);
const header = Buffer.alloc(227);
readSync(file, header, 0, header.length, 0);
const [start, stride, count] = [header.readUInt32LE(96), header.readUInt16LE(105), header.readUInt32LE(107)];
const [scale, offset] = [131, 155].map((at) => [0, 8, 16].map((axis) => header.readDoubleLE(at + axis)));

/** A row of the matrix, for the file's integers. */
function folded(row) {
  const shift = offset.reduce((sum, value, axis) => sum + value * matrix[4 * axis + row], matrix[12 + row]);
  return [...scale.map((value, axis) => value * matrix[4 * axis + row]), shift];
}

function draw(view, length, step, m, depths, columns, rows) {
  const [x0, x1, x2, x3, y0, y1, y2, y3, z0, z1, z2, z3, w0, w1, w2, w3] = m;
  for (let at = 0; at < length; at += step) {
    const a = view.getInt32(at, true);
    const b = view.getInt32(at + 4, true);
    const c = view.getInt32(at + 8, true);
    const x = x0 * a + x1 * b + x2 * c + x3;
    const y = y0 * a + y1 * b + y2 * c + y3;
    const z = z0 * a + z1 * b + z2 * c + z3;
    const w = w0 * a + w1 * b + w2 * c + w3;
    if (!(x >= -w && x < w && y > -w && y <= w && z >= 0 && z <= w)) continue;
    const half = 0.5 / w;
    const pixel = (((0.5 - y * half) * rows) | 0) * columns + (((0.5 + x * half) * columns) | 0);
    if (w < depths[pixel]) depths[pixel] = w;
  }
}

const m = Float64Array.from([0, 1, 2, 3].flatMap(folded));
const depths = new Float32Array(width * height).fill(Infinity);
const block = new DataView(new ArrayBuffer(stride * 2 ** 15));
for (let done = 0; done < count * stride; done += block.byteLength) {
  const length = readSync(file, block, 0, Math.min(block.byteLength, count * stride - done), start + done);
  draw(block, length, stride, m, depths, width, height);
}
let filled = 0;
for (let pixel = 0; pixel < depths.length; pixel++) if (depths[pixel] < Infinity) filled++;
console.log(filled);
