// Records that came from several LAS files, each unpacked by its own file's header.
import type { LasHeader } from '../io/geometry/las/header.js';
import type { AttributeArray, FileGeometry } from '../io/index.js';

/** The points of one file. */
export interface Run {
  header: LasHeader;
  /** The index of its first point in the whole cloud. */
  first: number;
  wideColor: boolean;
}

/** The last run that starts at or before `source`, which passes over empty ones. */
function runOf(runs: readonly Run[], source: number): number {
  let [low, high] = [0, runs.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (runs[middle].first <= source) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Unpacks a record of `words` words for each of `sources`, of which there is at least one, and keeps their order. */
export function decodeByRun(
  runs: readonly Run[],
  sources: Uint32Array,
  records: Int32Array,
  words: number,
  decode: (run: Run, records: Int32Array, count: number) => FileGeometry,
): FileGeometry {
  const rowsByRun = runs.map((): number[] => []);
  for (let row = 0; row < sources.length; row++) rowsByRun[runOf(runs, sources[row])].push(row);
  const positions = new Float64Array(3 * sources.length);
  const attributes: Record<string, AttributeArray> = {};
  for (const [i, rows] of rowsByRun.entries()) {
    if (rows.length === 0) continue;
    const own = new Int32Array(words * rows.length);
    for (let at = 0; at < rows.length; at++) {
      for (let word = 0; word < words; word++) own[words * at + word] = records[words * rows[at] + word];
    }
    const part = decode(runs[i], own, rows.length);
    scatter(part.positions, rows, positions);
    for (const [name, values] of Object.entries(part.attributes)) {
      attributes[name] ??= name === 'color' ? new Uint8Array(3 * sources.length) : new Float64Array(sources.length);
      scatter(values as AttributeArray, rows, attributes[name]);
    }
  }
  return { positions, attributes };
}

function scatter(from: AttributeArray, rows: number[], to: AttributeArray): void {
  const width = from.length / rows.length;
  for (let at = 0; at < rows.length; at++) {
    for (let i = 0; i < width; i++) to[width * rows[at] + i] = from[width * at + i];
  }
}
