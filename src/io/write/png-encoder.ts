// The PNG container (W3C, Portable Network Graphics, third edition), over the platform's own deflate.
import { type Bytes, concat, newBytes, utf8 } from './bytes.js';

/** Rows of pixels from the top, with 16-bit samples big-endian. */
export interface PngPixels {
  width: number;
  height: number;
  kind: keyof typeof KINDS;
  /** For `'rgb'` it has four bytes a pixel, of which the last is left out. */
  data: Uint8Array | Uint8ClampedArray;
}

/** The bytes of a pixel in the file and in `data`, the bit depth and the colour type. */
const KINDS = {
  grey16: { size: 2, step: 2, bits: 16, type: 0 },
  rgb: { size: 3, step: 4, bits: 8, type: 2 },
  rgba: { size: 4, step: 4, bits: 8, type: 6 },
};
const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** The filter that stores each byte less that of the pixel to its left. */
const SUB = 1;
const CRC_POLYNOMIAL = 0xedb88320;

function filterRow(
  data: PngPixels['data'],
  from: number,
  out: Bytes,
  to: number,
  width: number,
  size: number,
  step: number,
): void {
  out[to] = SUB;
  for (let c = 0; c < size; c++) {
    for (let x = 0, left = 0, i = from + c, at = to + 1 + c; x < width; x++, i += step, at += size) {
      const value = data[i];
      out[at] = value - left;
      left = value;
    }
  }
}

/** What is used of Node's zlib. */
interface Zlib {
  constants: { Z_RLE: number };
  deflate(bytes: Bytes, options: object, done: (error: Error | null, result: Uint8Array) => void): void;
}

async function deflate(bytes: Bytes): Promise<Uint8Array> {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  const zlib = process?.getBuiltinModule?.('node:zlib') as Zlib | undefined;
  if (!zlib) {
    const stream = new Blob([bytes]).stream().pipeThrough(new CompressionStream('deflate'));
    return new Uint8Array(await new Response(stream).arrayBuffer());
  }
  // Filtered rows are runs and noise, in which a search for longer matches takes most of the time and finds little.
  const options = { strategy: zlib.constants.Z_RLE, chunkSize: 2 ** 20 };
  return new Promise((resolve, reject) => {
    zlib.deflate(bytes, options, (error, result) => (error ? reject(error) : resolve(result)));
  });
}

function crcOf(parts: Uint8Array[]): number {
  const table = new Int32Array(256).map((_, byte) => {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? CRC_POLYNOMIAL : 0);
    return value;
  });
  let crc = -1;
  for (const bytes of parts) {
    for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  }
  return ~crc;
}

function bigEndian(value: number): Bytes {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

function chunk(name: string, content: Uint8Array): Uint8Array[] {
  const checked = [utf8(name), content];
  return [bigEndian(content.length), ...checked, bigEndian(crcOf(checked))];
}

export async function encodePng({ width, height, kind, data }: PngPixels): Promise<Bytes> {
  const { size, step, bits, type } = KINDS[kind];
  const rowBytes = 1 + size * width;
  const rows = newBytes(height * rowBytes);
  for (let y = 0; y < height; y++) filterRow(data, y * step * width, rows, y * rowBytes, width, size, step);
  return concat([
    Uint8Array.from(SIGNATURE),
    ...chunk('IHDR', Uint8Array.of(...bigEndian(width), ...bigEndian(height), bits, type, 0, 0, 0)),
    ...chunk('IDAT', await deflate(rows)),
    ...chunk('IEND', new Uint8Array(0)),
  ]);
}
