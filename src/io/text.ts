export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;

/** Decodes UTF-8 from a copy, since browsers refuse to decode shared memory. */
export function decode(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes.slice());
}

/** A fixed-width field that ends at its first zero byte. */
export function fixedString(bytes: Uint8Array, start: number, width: number): string {
  const field = bytes.subarray(start, start + width);
  const end = field.indexOf(0);
  return decode(end < 0 ? field : field.subarray(0, end)).trim();
}

/** Text from a file, made short and safe for a one-line message on a terminal. */
export function quoted(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '?')}"`;
}
