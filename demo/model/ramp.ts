const STOPS = [
  [72, 62, 186],
  [40, 132, 226],
  [34, 196, 178],
  [150, 218, 84],
  [252, 204, 56],
  [244, 92, 52],
];

export const RAMP_CSS = `linear-gradient(to right, ${STOPS.map((stop) => `rgb(${stop})`)})`;

/** An opaque colour as WGSL's `unpack4x8unorm` and a canvas's pixels hold it. */
export function pack(red: number, green: number, blue: number): number {
  return (0xff000000 | (blue << 16) | (green << 8) | red) >>> 0;
}

export const RAMP = Uint32Array.from({ length: 256 }, (_, step) => {
  const at = (step / 256) * (STOPS.length - 1);
  const [from, to] = STOPS.slice(Math.floor(at));
  const [red, green, blue] = from.map((channel, i) => channel + (at % 1) * (to[i] - channel));
  return pack(red, green, blue);
});

/** The ramp's colour for a value between `low` and `high`; its middle if they are equal, or for NaN. */
export function rampAt(value: number, low: number, high: number): number {
  const share = (value - low) / (high - low);
  return RAMP[Number.isNaN(share) ? 128 : Math.round(255 * Math.min(Math.max(share, 0), 1))];
}
