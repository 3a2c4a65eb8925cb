// Numbers as ASCII, without a string for each. Every function writes at `at`, and returns where it ended.

const POWERS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];
const ZERO = 48;
const MINUS = 45;
const POINT = 46;

/** The longest float32, such as -1.23456789e-38. */
export const FLOAT_BYTES = 15;

/** A uint32, with zeros in front to make at least `least` digits. */
export function putInteger(out: Uint8Array, at: number, value: number, least = 1): number {
  let digits = least;
  while (value >= POWERS[digits]) digits++;
  for (let i = at + digits - 1, rest = value; i >= at; i--) {
    const next = (rest / 10) >>> 0;
    out[i] = ZERO + rest - 10 * next;
    rest = next;
  }
  return at + digits;
}

/** A float32, rounded to the fewest digits that read back as the same float32. */
export function putFloat(out: Uint8Array, at: number, value: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-4 && size < 1e9)) return putRare(out, at, value);
  if (value < 0) out[at++] = MINUS;

  // Float32 tells all decimals of six digits apart, so anything shorter shows up as zeros at the end of those six.
  let decimals = 0;
  while (size * POWERS[decimals] < 1e5) decimals++;
  let scaled = Math.round(size * POWERS[decimals]);
  // Both operands are exact, so the quotient is the number that a parser makes of the digits.
  while (Math.fround(scaled / POWERS[decimals]) !== size) scaled = Math.round(size * POWERS[++decimals]);

  const units = Math.floor(scaled / POWERS[decimals]);
  const fraction = scaled - units * POWERS[decimals];
  at = putInteger(out, at, units);
  if (fraction === 0) return at;
  out[at] = POINT;
  at = putInteger(out, at + 1, fraction, decimals);
  while (out[at - 1] === ZERO) at--;
  return at;
}

function putRare(out: Uint8Array, at: number, value: number): number {
  let text = String(value);
  if (value !== 0 && Number.isFinite(value)) {
    let decimals = 0;
    do text = value.toExponential(decimals++);
    while (Math.fround(Number(text)) !== value);
  }
  for (let i = 0; i < text.length; i++) out[at++] = text.charCodeAt(i);
  return at;
}
