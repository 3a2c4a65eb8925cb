import type { AttributeArray } from '../../types.js';
import type { VertexChunk } from '../chunk.js';
import { peakOf, toColor8 } from '../shared/color.js';
import { NO_COLOR, place, SCAN, turned } from '../shared/scans.js';
import { COLORS, type Scan } from './description.js';
import { COLOR_FLAG, FLAGS, hasAll, type Layout, NORMAL_FIELDS } from './layout.js';
import type { Batch } from './section.js';

/** A field's values for the valid points of a batch. Undefined if the scan has no such field. */
type Column = (name: string | undefined) => Float64Array | undefined;

/** Turns the records of one scan into its valid points, in the file's frame. */
export class ScanPoints {
  private readonly scan: Scan;
  private readonly layout: Layout;
  /** The greatest colour so far, for a scan that does not state its range. */
  private peak = 0;

  constructor(scan: Scan, layout: Layout) {
    this.scan = scan;
    this.layout = layout;
  }

  chunkOf({ count: records, columns }: Batch): VertexChunk {
    const { scan, layout } = this;
    // State 1 is a direction without a range, and 2 is nothing at all.
    const states = columns.get(scan.stateField)?.();
    const column: Column = (name) => {
      const values = name === undefined ? undefined : columns.get(name)?.();
      return values && states ? keepValid(values, states) : values;
    };
    const count = states ? states.reduce((sum, state) => sum + (state === 0 ? 1 : 0), 0) : records;
    const attributes = new Map<string, AttributeArray>();
    for (const { name, field, type } of layout.attributes) {
      const out = new type.array(count);
      const values = this.valuesOf(field, column);
      if (values) out.set(values);
      else out.fill(Number.NaN);
      attributes.set(name, out);
    }
    attributes.set(SCAN, new Uint32Array(count).fill(scan.index));
    const color = layout.hasColor ? this.colorOf(column, count) : undefined;
    return { kind: 'vertices', positions: this.positionsOf(column), color, attributes };
  }

  private positionsOf(column: Column): Float64Array {
    const { axes, isSpherical, pose } = this.scan;
    const positions = interleaved(axes, column);
    for (let at = 0; isSpherical && at < positions.length; at += 3) {
      // Azimuth runs from +x toward +y, and elevation from the xy plane toward +z.
      const range = positions[at];
      const azimuth = positions[at + 1];
      const elevation = positions[at + 2];
      const level = range * Math.cos(elevation);
      positions[at] = level * Math.cos(azimuth);
      positions[at + 1] = level * Math.sin(azimuth);
      positions[at + 2] = range * Math.sin(elevation);
    }
    if (pose) place(positions, pose);
    return positions;
  }

  private valuesOf(field: string, column: Column): Float64Array | undefined {
    const { scan } = this;
    const { pose } = scan;
    const axis = NORMAL_FIELDS.indexOf(field);
    if (pose && axis >= 0 && hasAll(scan, NORMAL_FIELDS)) {
      const [x, y, z] = NORMAL_FIELDS.map(column) as Float64Array[];
      return x.map((_, i) => turned(x[i], y[i], z[i], pose, axis));
    }
    const values = column(field);
    const flags = column(FLAGS.get(field));
    return flags ? values?.map((value, i) => (flags[i] === 0 ? value : Number.NaN)) : values;
  }

  private colorOf(column: Column, count: number): Uint8Array {
    const { scan } = this;
    if (!hasAll(scan, COLORS)) return new Uint8Array(3 * count).fill(NO_COLOR);
    const values = interleaved(COLORS, column);
    if (!scan.colorRanges) this.peak = Math.max(this.peak, peakOf(values));
    const color = scan.colorRanges ? scaled(values, scan.colorRanges) : toColor8(values, this.peak);
    column(COLOR_FLAG)?.forEach((flag, i) => {
      if (flag !== 0) color.fill(NO_COLOR, 3 * i, 3 * i + 3);
    });
    return color;
  }
}

function keepValid(values: Float64Array, states: Float64Array): Float64Array {
  let kept = 0;
  for (let i = 0; i < values.length; i++) if (states[i] === 0) values[kept++] = values[i];
  return values.subarray(0, kept);
}

/** Three fields that the scan is known to have. */
function interleaved(names: readonly string[], column: Column): Float64Array {
  const [a, b, c] = names.map(column) as Float64Array[];
  const values = new Float64Array(3 * a.length);
  for (let i = 0; i < a.length; i++) {
    values[3 * i] = a[i];
    values[3 * i + 1] = b[i];
    values[3 * i + 2] = c[i];
  }
  return values;
}

function scaled(values: Float64Array, ranges: number[][]): Uint8Array {
  const color = new Uint8ClampedArray(values.length);
  for (const [channel, [least, most]] of ranges.entries()) {
    const factor = 255 / (most - least);
    // As in the other formats, 16 bits give their high byte.
    const isWord = least === 0 && most === 0xffff;
    for (let i = channel; i < values.length; i += 3) {
      color[i] = isWord ? Math.floor(values[i] / 256) : (values[i] - least) * factor;
    }
  }
  return new Uint8Array(color.buffer);
}
