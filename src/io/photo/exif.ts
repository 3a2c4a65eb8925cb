import type { RgbaImage } from '../write/png.js';

const ORIENTATION_TAG = 0x0112;
const ENTRY_BYTES = 12;

/** The orientation in an EXIF block, which starts with its TIFF header. 1, as stored, where it has none or is damaged. */
export function orientationOf(tiff: Uint8Array): number {
  if (tiff.length < 8) return 1;
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  const littleEndian = tiff[0] === 0x49;
  const directory = view.getUint32(4, littleEndian);
  if (directory + 2 > tiff.length) return 1;
  const end = Math.min(tiff.length, directory + 2 + ENTRY_BYTES * view.getUint16(directory, littleEndian));
  for (let at = directory + 2; at + ENTRY_BYTES <= end; at += ENTRY_BYTES) {
    if (view.getUint16(at, littleEndian) !== ORIENTATION_TAG) continue;
    const orientation = view.getUint16(at + 8, littleEndian);
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
  }
  return 1;
}

/** Whether a viewer shows the stored rows as columns. */
export function swapsSides(orientation: number): boolean {
  return orientation >= 5;
}

/** The picture as a viewer shows it, under an orientation that swaps its sides. */
export function turned({ width, height, data }: RgbaImage, orientation: number): RgbaImage {
  const from = new Uint32Array(data.buffer, data.byteOffset, width * height);
  const to = new Uint32Array(from.length);
  // The first stored row goes to the right under 6 and 7, and the first column to the bottom under 7 and 8.
  const step = orientation >= 7 ? -height : height;
  for (let y = 0; y < height; y++) {
    let at = (step < 0 ? (width - 1) * height : 0) + (orientation === 6 || orientation === 7 ? height - 1 - y : y);
    for (let x = 0; x < width; x++, at += step) to[at] = from[y * width + x];
  }
  return { width: height, height: width, data: new Uint8Array(to.buffer) };
}
