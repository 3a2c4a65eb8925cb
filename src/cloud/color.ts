// Colour schemes. Each gives 8-bit r, g, b for each vertex.
import type { UpAxis } from '../camera/index.js';
import { describe, numbers, object } from '../core/check.js';
import { bad, invalid } from '../core/errors.js';
import type { FileGeometry } from '../io/index.js';
import { checkCloudGeometry, checkUp } from './check.js';
import { asCloud, type Cloud, type CloudInput } from './cloud.js';
import { guessUp } from './guess.js';
import { sortedSample, trimmedRange } from './sample.js';
import type { Recession } from './upright.js';

export type Range = [low: number, high: number];
type Value = (index: number) => number;

export interface ColorOptions {
  /** One of `colorSchemes`. Default: the cloud's own colours, or else height shaded by intensity. */
  colorBy?: string;
  /** The values at the ends of the ramp. Default: those of the middle 98% of the points. */
  colorRange?: Range;
  /** The axis of height. Default: the cloud's. */
  up?: UpAxis;
}

export interface Coloring {
  /** r, g, b for each vertex. */
  colors: Uint8Array;
  /** The values at the ends of `colorRamp(colorBy)`, if the colours come from it. */
  range?: Range;
}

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
function normalizer(value: Value, [low, high]: Range): Value {
  return (index) => (high > low ? Math.min(Math.max((value(index) - low) / (high - low), 0), 1) : 0.5);
}

function along(ramp: number[], count: number, place: Value, shade: Value = () => 1): Uint8Array {
  const colors = new Uint8ClampedArray(3 * count);
  for (let i = 0; i < count; i++) {
    const at = place(i) * (ramp.length - 1);
    const stop = Math.min(Math.floor(at), ramp.length - 2);
    const from = Number.isNaN(at) ? NO_VALUE : ramp[stop];
    const to = Number.isNaN(at) ? NO_VALUE : ramp[stop + 1];
    const blend = at - stop || 0;
    const brightness = shade(i);
    for (let c = 0; c < 3; c++) {
      colors[3 * i + c] = brightness * (channel(from, c) + blend * (channel(to, c) - channel(from, c)));
    }
  }
  return new Uint8Array(colors.buffer);
}

/** r, g, b for 256 steps of a scheme's ramp, from its least value to its greatest: for a legend, or a shader. */
export function colorRamp(colorBy?: string): Uint8Array {
  if (colorBy !== undefined && typeof colorBy !== 'string') {
    throw bad('colorBy', `is ${describe(colorBy)}; expected a name`);
  }
  return along(colorBy === undefined ? LAND : SPECTRUM, 256, (i) => (colorBy === 'depth' ? 255 - i : i) / 255);
}

/** What a cloud can be coloured by: `'depth'`, `'height'` and its attributes. An attribute of either name wins. */
export function colorSchemes(cloud: CloudInput): string[] {
  return [...new Set(['depth', 'height', ...asCloud(cloud).attributes])];
}

/** Checks the options against a cloud, and names the attributes that they need. */
export function attributesToColor(cloud: Cloud, options: ColorOptions): string[] {
  const { colorBy, colorRange, up } = object(options, 'options');
  checkUp(up);
  if (colorRange !== undefined) {
    const [low, high] = numbers(colorRange, 'colorRange', '2: low, high', 2);
    if (low >= high) throw bad('colorRange', `is ${low}, ${high}; expected two rising numbers`);
    if (colorBy === undefined || colorBy === 'color') throw bad('colorRange', 'needs a ramp to colour by');
  }
  const schemes = colorSchemes(cloud);
  if (colorBy !== undefined && !schemes.includes(colorBy)) {
    throw invalid(`${cloud.name} has no "${colorBy}"; colour by one of ${schemes.join(', ')}`, 'colorBy');
  }
  return (colorBy === undefined ? ['color', 'intensity'] : [colorBy]).filter((name) => cloud.attributes.includes(name));
}

/** A colour for each vertex. Depth changes with the view, so only `paintCloud` colours by that. */
export function colorCloud(geometry: FileGeometry, options: ColorOptions = {}): Coloring {
  const { positions, attributes } = checkCloudGeometry(geometry, 'geometry');
  const [attribute] = attributesToColor(asCloud(geometry), options);
  const { colorBy, colorRange, up = guessUp(geometry) } = options;
  const count = positions.length / 3;
  const height: Value = (i) => positions[3 * i + (up === 'z' ? 2 : 1)];
  if (colorBy === undefined) {
    const { color, intensity } = attributes;
    // Many surveys have colour fields that nothing has filled in.
    if (color?.some((each) => each !== 0)) return { colors: color };
    const strength: Value = (i) => intensity?.[i] ?? 0;
    const brightness = normalizer(strength, usualRange(count, strength));
    const range = usualRange(count, height);
    return { colors: along(LAND, count, normalizer(height, range), (i) => 0.7 + 0.55 * (brightness(i) || 0)), range };
  }
  const values = attribute === undefined ? undefined : attributes[attribute];
  if (!values) {
    if (colorBy === 'depth') throw bad('colorBy', "is 'depth', which needs a view; use paintCloud");
    return colorValues(count, height, colorRange);
  }
  if (colorBy === 'color') return { colors: values as Uint8Array };
  if (colorBy === 'classification' && !colorRange) return { colors: colorClasses(values) };
  return colorValues(count, (i) => values[i], colorRange);
}

/** Blue for the least and red for the greatest; grey for NaN. */
function colorValues(count: number, value: Value, range = usualRange(count, value)): Required<Coloring> {
  return { colors: along(SPECTRUM, count, normalizer(value, range)), range };
}

/**
 * Red for the nearest and blue for the farthest. Under perspective it goes by the logarithm of distance, since most
 * of a scan is near. A parallel view's distance starts at a plane that may lie anywhere, so there it is linear.
 */
export function colorDistances(distances: Float32Array, { sign, span }: Recession, range?: Range): Coloring {
  const [scaled, unscaled] = span === undefined ? [Math.log, Math.exp] : [Number, Number];
  const nearness = (distance: number): number => -sign * scaled(distance);
  // A range may start at 0, which has no logarithm.
  const given = range && span === undefined && range[0] <= 0 ? [range[1] / 100, range[1]] : range;
  const ends = given?.map(nearness).sort((a, b) => a - b) as Range | undefined;
  const { colors, range: used } = colorValues(distances.length, (i) => nearness(distances[i]), ends);
  return { colors, range: [unscaled(-sign * used[1]), unscaled(-sign * used[0])] };
}

/** A colour for each class. They repeat after twelve. */
function colorClasses(classes: ArrayLike<number>): Uint8Array {
  const colorAt = (at: number): number => CLASSES[classes[Math.floor(at / 3)] % CLASSES.length] ?? NO_VALUE;
  return new Uint8Array(3 * classes.length).map((_, at) => channel(colorAt(at), at % 3));
}
