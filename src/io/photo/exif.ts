const ORIENTATION_TAG = 0x0112;
const ENTRY_BYTES = 12;

/** The orientation in an EXIF block, which starts with its TIFF header. 1, as stored, where it has none or is damaged. */
function orientationOf(tiff: Uint8Array): number {
  if (tiff.length < 8) return 1;
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  const littleEndian = tiff[0] === 0x49;
  const directory = view.getUint32(4, littleEndian);
  if (directory + 2 > tiff.length) return 1;
  const end = Math.min(tiff.length, directory + 2 + ENTRY_BYTES * view.getUint16(directory, littleEndian));
  for (let at = directory + 2; at + ENTRY_BYTES <= end; at += ENTRY_BYTES) {
    if (view.getUint16(at, littleEndian) === ORIENTATION_TAG) return view.getUint16(at + 8, littleEndian);
  }
  return 1;
}

/** Tells of an EXIF block that would have a viewer show the picture otherwise than it is stored. */
export function warnOfOrientation(tiff: Uint8Array, warn: (problem: string) => void): void {
  const orientation = orientationOf(tiff);
  if (orientation < 2 || orientation > 8) return;
  warn(`EXIF orientation ${orientation} is not applied; the pixels are used as stored, not as a viewer shows them`);
}
