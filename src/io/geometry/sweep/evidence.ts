// What the values at the start of a file of bare float32 show of how many make a point.
import { isText } from '../../text/encoding.js';

/** The points of a well-known data set: x, y, z, and then attributes that are never negative. */
export interface Layout {
  label: string;
  columns: readonly string[];
  /** How many of a point's last values `isTypical` is shown. */
  telling: number;
  isTypical(values: number[]): boolean;
}

const areWhole = (values: number[], most: number): boolean => values.every((v) => Number.isInteger(v) && v <= most);
const areFractions = (values: number[]): boolean => values.every((value) => value <= 1);

export const KITTI: Layout = {
  label: 'KITTI',
  columns: ['x', 'y', 'z', 'intensity'],
  telling: 1,
  isTypical: (intensities) => areFractions(intensities) || areWhole(intensities, 65535),
};
export const NUSCENES: Layout = {
  label: 'nuScenes',
  columns: ['x', 'y', 'z', 'intensity', 'ring'],
  telling: 1,
  isTypical: (rings) => areWhole(rings, 255),
};
export const COLORED: Layout = {
  label: 'coloured',
  columns: ['x', 'y', 'z', 'red', 'green', 'blue'],
  telling: 3,
  isTypical: (channels) => areFractions(channels) || areWhole(channels, 255),
};

/** What a file's values say of a layout, from worst to best. */
export const RULED_OUT = 0;
export const UNUSUAL = 1;
export const TYPICAL = 2;
export const CONVINCING = 3;

/** Fewer points can look typical, or repeat, by chance. */
const POINTS_TO_CONVINCE = 16;
const WIDTHS = Array.from({ length: 14 }, (_, i) => i + 3);
/** Ratios of `differenceAt`: under the first a width stands out, and under the second it refutes another. */
const STANDS_OUT = 0.9;
const REFUTES = 0.7;
/** Neighbours in a scan may alternate between lasers, so it takes much to show that two points are really one. */
const SHOWS_PAIRS = 0.25;

/** Text, integers and compressed data, taken as floats, soon give sizes that no sensor measures. */
const isAbsurd = (size: number): boolean => size > 1e8 || (size > 0 && size < 1e-30);

export class Evidence {
  private readonly values: number[];
  private readonly isText: boolean;
  private readonly differences = new Map<number, number>();

  constructor(start: Uint8Array) {
    const view = new DataView(start.buffer, start.byteOffset, start.length);
    this.values = Array.from({ length: start.length >> 2 }, (_, i) => view.getFloat32(4 * i, true));
    this.isText = isText(start);
  }

  /** Whether the values could be points of any width. */
  arePlausible(): boolean {
    const finite = this.values.filter(Number.isFinite);
    return this.values.length >= WIDTHS[0] && !finite.some((value) => isAbsurd(Math.abs(value)));
  }

  /** Under the wrong width, coordinates turn up among the attributes. */
  of({ columns: { length: width }, telling, isTypical }: Layout): number {
    const shown: number[] = [];
    let blank = true;
    for (const [i, value] of this.values.entries()) {
      if (!Number.isFinite(value)) continue;
      const size = Math.abs(value);
      if (isAbsurd(size) || (value < 0 && i % width >= 3)) return RULED_OUT;
      if (size > 0) blank = false;
      if (i % width >= width - telling) shown.push(value);
    }
    if (this.refutes(width)) return RULED_OUT;
    if (!isTypical(shown)) return UNUSUAL;
    return !blank && !this.isText && shown.length >= telling * POINTS_TO_CONVINCE ? CONVINCING : TYPICAL;
  }

  /** Whether the values repeat at this width, and at no other but its multiples. */
  confirms(width: number): boolean {
    const own = this.differenceAt(width);
    const arePairs = this.differenceAt(2 * width) < SHOWS_PAIRS * own;
    return this.hasEnough(width) && !arePairs && own < STANDS_OUT * this.rivalOf(width);
  }

  /** Whether the values plainly repeat at some other width. */
  refutes(width: number): boolean {
    return this.hasEnough(width) && this.rivalOf(width) < REFUTES * this.differenceAt(width);
  }

  /** The number of floats in a point, if the values show one. */
  width(): number | undefined {
    return WIDTHS.find((width) => this.confirms(width));
  }

  private hasEnough(width: number): boolean {
    return this.values.length >= width * POINTS_TO_CONVINCE;
  }

  private rivalOf(width: number): number {
    return Math.min(...WIDTHS.filter((other) => other % width !== 0).map((other) => this.differenceAt(other)));
  }

  /**
   * The mean distance between values `lag` apart. It is least where the lag is a whole number of points, even if they
   * are shuffled, since values of one column lie closer together than those of two.
   */
  private differenceAt(lag: number): number {
    const { values, differences } = this;
    const known = differences.get(lag);
    if (known !== undefined) return known;
    let sum = 0;
    let count = 0;
    for (let i = lag; i < values.length; i++) {
      const difference = Math.abs(values[i] - values[i - lag]);
      if (!Number.isFinite(difference)) continue;
      sum += difference;
      count++;
    }
    const mean = count > 0 ? sum / count : Infinity;
    differences.set(lag, mean);
    return mean;
  }
}
