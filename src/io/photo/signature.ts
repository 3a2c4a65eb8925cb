const PNG_SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10];
const JPEG_SIGNATURE = [0xff, 0xd8, 0xff];

/** The kind of picture that starts with these bytes, if any. */
export function pictureKind(start: Uint8Array): 'PNG' | 'JPEG' | undefined {
  const startsWith = (signature: number[]): boolean => signature.every((byte, i) => start[i] === byte);
  return startsWith(PNG_SIGNATURE) ? 'PNG' : startsWith(JPEG_SIGNATURE) ? 'JPEG' : undefined;
}
