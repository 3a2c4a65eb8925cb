// LAS from the point records of LAS files, which hold more than attributes do: 16-bit colour, 64-bit and untyped bytes.
import { bad } from '../../../core/errors.js';
import { FIRST_EXTENDED_FORMAT, LAYOUTS } from '../../geometry/las/layouts.js';
import type { LasMetadata } from '../../geometry/las/metadata.js';
import { hasWideColor } from '../../geometry/las/points.js';
import type { LasRecords } from '../../geometry/las/records.js';
import type { FileGeometry } from '../../types.js';
import { type Bytes, newBytes } from '../bytes.js';
import { type Selection, sourcesOf } from '../selection.js';
import { type FileEncoder, type LasOptions, SCAN_ANGLE_STEP, WIDEN } from './encoder.js';
import { checkStep, putCoordinate } from './grid.js';
import { LasFrame, type LasPlan } from './header.js';
import { planForFiles } from './tiles.js';

const OPTIONAL_FIELDS = [
  ['gpsTime', 8],
  ['color', 6],
  ['nir', 2],
] as const;

/** Writes the records that `recordsOf` finds for each chunk, which are of one of `files`. */
export function recordEncoder(
  files: readonly LasMetadata[],
  recordsOf: (chunk: Selection) => LasRecords,
  options: LasOptions,
): FileEncoder {
  checkStep(options.step);
  const plan = planForFiles(files, options);
  const frame = new LasFrame(plan);
  // By file that has colours other than black: whether they use all 16 bits.
  const widths = new Map<object, boolean>();
  return {
    header: () => frame.header(),
    trailer(): Bytes {
      if (new Set(widths.values()).size > 1) {
        options.onWarning?.(
          'some files have 8-bit colours and some 16-bit; all are kept, so the 8-bit ones look black',
        );
      }
      return frame.trailer();
    },
    rows(chunk: Selection): Bytes {
      const sources = sourcesOf(chunk);
      const records = recordsOf(chunk);
      const bytes = transcribe(records, sources, plan);
      if (chunk.color) recolor(bytes, chunk.color, plan);
      else if (files.length > 1 && (chunk.geometry as FileGeometry).attributes.color?.some(Boolean)) {
        widths.set(records.header, widths.get(records.header) || hasWideColor(records));
      }
      return frame.tally(bytes);
    },
  };
}

function transcribe({ header, bytes: input }: LasRecords, sources: Uint32Array, plan: LasPlan): Bytes {
  const [from, to] = [header, plan].map(({ format }) => LAYOUTS[format]);
  const [wasLegacy, isLegacy] = [header, plan].map(({ format }) => format < FIRST_EXTENDED_FORMAT);
  // For each byte of a new record, where it is in the old one, or -1.
  const origins = new Int32Array(plan.recordLength).fill(-1);
  const keep = (source: number, target: number, length: number): void => {
    for (let i = 0; i < length; i++) origins[target + i] = source + i;
  };
  keep(0, 0, wasLegacy ? 20 : 22);
  if (wasLegacy && !isLegacy) keep(18, 20, 2);
  for (const [field, length] of OPTIONAL_FIELDS) if (from[field]) keep(from[field], to[field] as number, length);
  keep(from.length, to.length, header.recordLength - from.length);
  const moved = [0, 1, 2].filter((i) => header.scale[i] !== plan.scale[i] || header.offset[i] !== plan.offset[i]);

  const stride = plan.recordLength;
  const bytes = newBytes(sources.length * stride);
  const view = new DataView(bytes.buffer);
  for (let row = 0, at = 0; row < sources.length; row++, at += stride) {
    const start = sources[row] * header.recordLength;
    for (let i = 0; i < stride; i++) if (origins[i] >= 0) bytes[at + i] = input[start + origins[i]];
    if (wasLegacy && !isLegacy) extend(view, at);
    for (const axis of moved) {
      putCoordinate(
        view,
        at,
        axis,
        view.getInt32(at + 4 * axis, true) * header.scale[axis] + header.offset[axis],
        plan,
      );
    }
  }
  return bytes;
}

/** Rearranges the returns, flags, class and scan angle of formats 0 to 5 as later formats have them. */
function extend(view: DataView, at: number): void {
  const [returns, classes, angle] = [view.getUint8(at + 14), view.getUint8(at + 15), view.getInt8(at + 16)];
  view.setUint8(at + 14, (returns & 7) | ((returns & 0x38) << 1));
  view.setUint8(at + 15, (classes >> 5) | (returns & 0xc0));
  view.setUint8(at + 16, classes & 31);
  view.setInt16(at + 18, Math.round(angle / SCAN_ANGLE_STEP), true);
}

/** A point whose 16-bit colour is already the given one, to 8 bits, keeps all 16. */
function recolor(bytes: Bytes, color: ArrayLike<number>, { format, recordLength }: LasPlan): void {
  const start = LAYOUTS[format].color;
  if (!start) throw bad('color', 'is given, but the file was begun without; set options.colored');
  const view = new DataView(bytes.buffer);
  for (let from = 0, at = start; from < color.length; from += 3, at += recordLength) {
    let same = true;
    for (let c = 0; c < 3; c++) same &&= bytes[at + 2 * c + 1] === color[from + c];
    for (let c = 0; c < 3 && !same; c++) view.setUint16(at + 2 * c, WIDEN * color[from + c], true);
  }
}
