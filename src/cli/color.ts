// Each function gives 8-bit r, g, b for each vertex.
import type { UpAxis } from '../camera/index.js';
import type { Points } from '../core/types.js';
import type { FileGeometry } from '../io/types.js';
import { sortedSample, trimmedRange } from './sample.js';

type Range = [low: number, high: number];
type Value = (index: number) => number;

const LAND = [0x4e74cc, 0x34acba, 0x80c47a, 0xf0d06c, 0xf48e58, 0xf0d0c8];
/** Blue to red, and strong enough to stand out from a photo. */
const SPECTRUM = [0x5040e0, 0x2090ff, 0x10e0d0, 0x60f040, 0xffe020, 0xff8010, 0xf01818];
/** By the classes of LAS: two of none, ground, three of vegetation, building, noise, key point, water, rail, road. */
const CLASSES = [
  0x909090, 0xc0c0c0, 0xb08050, 0xb8e070, 0x68c050, 0x289040, 0xf07048, 0xff40c0, 0xffe020, 0x3890f0, 0xa070e0,
  0x606878,
];
const NO_VALUE = 0x808080;

function channel(color: number, c: number): number {
  return (color >> (16 - 8 * c)) & 255;
}

/** Leaves out a hundredth at each end, unless those are the only values that differ. */
function usualRange(count: number, value: Value): Range {
  const sample = sortedSample(count, value);
  const [low, high] = trimmedRange(sample, 0.01);
  return high > low ? [low, high] : trimmedRange(sample, 0);
}

/** Maps a range of values to 0..1, and NaN to NaN; all to 0.5 if the range is empty. */
function normalizer(count: number, value: Value, [low, high]: Range = usualRange(count, value)): Value {
  return (index) => (high > low ? Math.min(Math.max((value(index) - low) / (high - low), 0), 1) : 0.5);
}

function along(ramp: number[], count: number, place: Value, shade: Value = () => 1): Uint8Array {
  const colors = new Uint8ClampedArray(3 * count);
  for (let i = 0; i < count; i++) {
    const at = place(i) * (ramp.length - 1);
    const stop = Math.min(Math.floor(at), ramp.length - 2);
    const [from, to] = Number.isNaN(at) ? [NO_VALUE, NO_VALUE] : [ramp[stop], ramp[stop + 1]];
    const [blend, brightness] = [at - stop || 0, shade(i)];
    for (let c = 0; c < 3; c++) {
      colors[3 * i + c] = brightness * (channel(from, c) + blend * (channel(to, c) - channel(from, c)));
    }
  }
  return new Uint8Array(colors.buffer);
}

/** The cloud's own colours, else a ramp of height, shaded by intensity where there is any. */
export function colorCloud({ positions, attributes: { color, intensity } }: FileGeometry, up: UpAxis): Uint8Array {
  // Many surveys have colour fields that nothing has filled in.
  if (color?.some((each) => each !== 0)) return color;
  const count = positions.length / 3;
  const axis = up === 'z' ? 2 : 1;
  const height = normalizer(count, (i) => positions[3 * i + axis]);
  const brightness = normalizer(count, (i) => intensity?.[i] ?? 0);
  return along(LAND, count, height, (i) => 0.7 + 0.55 * (brightness(i) || 0));
}

/** Blue for the least and red for the greatest; grey for NaN. */
export function colorValues(count: number, value: Value, range?: Range): Uint8Array {
  return along(SPECTRUM, count, normalizer(count, value, range));
}

/** Red for the nearest and blue for the farthest, by the logarithm of w, since most of a scan is near. */
export function colorDistances(count: number, { sources, screen }: Points, range?: Range): Uint8Array {
  const nearness = new Float32Array(count).fill(NaN);
  for (let row = 0; row < sources.length; row++) nearness[sources[row]] = -Math.log(screen[4 * row + 3]);
  // A range may start at 0, which has no logarithm.
  const ends = range && ([range[1], range[0] > 0 ? range[0] : range[1] / 100].map((w) => -Math.log(w)) as Range);
  return colorValues(count, (i) => nearness[i], ends);
}

/** A colour for each class. They repeat after twelve. */
export function colorClasses(classes: ArrayLike<number>): Uint8Array {
  const colorAt = (at: number): number => CLASSES[classes[Math.floor(at / 3)] % CLASSES.length] ?? NO_VALUE;
  return new Uint8Array(3 * classes.length).map((_, at) => channel(colorAt(at), at % 3));
}
