// A task is one kernel's work on one tile, written into a slot so that any thread can do it.

import { type Encoding, type Folded, writeConstants } from '../core/constants.js';
import { gather, type Stream, ZERO } from '../core/geometry.js';
import type { Copies } from '../core/instances.js';
import { WORD } from '../core/layout.js';
import { regionTable } from '../core/region.js';
import type { Space } from '../core/types.js';
import type { Heap } from './heap.js';
import { Format, INPUT_BYTES, Slot, TASK, type TaskField, TILE } from './layout.js';
import type { Area, KernelName, Module } from './module.js';

export interface Tile {
  /** Its first element's index, and its number of elements. */
  first: number;
  count: number;
  /** Its first vertex: in the page at this address, or else in the stream. */
  vertex: number;
  page?: number | undefined;
  /** Without a view, vertices are taken from the work's `origin`. */
  folded?: Folded;
}

/** What the tasks of one call share. */
export interface Work<T extends Tile = Tile> {
  kernel: KernelName;
  /** Each column of the kernel's rows: its area, and its bytes in a row. */
  columns: readonly (readonly [Area, number])[];
  settings: Partial<Record<TaskField, number>>;
  /** Undefined for an upload. */
  stream: Stream | undefined;
  encoding: Encoding;
  space: Space;
  /** The vertices from one element to the next, and those that the last reaches beyond that. */
  step: number;
  overhang: number;
  origin?: readonly number[];
  /** Only for a kernel that reads the stream's own floats, and does not unpack them. */
  scale?: readonly number[];
  /** For input that is not vertices. */
  writeInput?(tile: T, heap: Heap, at: number): void;
  /** Is given a tile's rows, with the address of each column, in the order of the tiles. */
  deliver(tile: T, heap: Heap, at: readonly number[], rows: number): void;
}

/** A slot of some thread's memory, and the work and view that were last written there. */
export interface Place {
  heap: Heap;
  at: number;
  work?: Work<never>;
  folded?: Folded | undefined;
}

/** Beyond this stride, picking out x, y and z is quicker than copying all that lies between. */
const WIDEST_COPIED = 128;
const MATRIX_BYTES = 96;

/** Bytes from one vertex to the next, as a task is given them. */
function strideOf(
  { records, positions, stride, indices, wide }: Stream,
  raw: boolean,
): { bytes: number; copied: boolean } {
  const bytes = records ? records.stride : stride * positions.BYTES_PER_ELEMENT;
  const copied = !indices && bytes <= WIDEST_COPIED && !(raw && records);
  return { bytes: copied ? bytes : wide ? 24 : 12, copied };
}

/** The most elements in a tile of this work. */
export function tileLength({ stream, step, overhang, scale }: Omit<Work, 'deliver' | 'writeInput'>): number {
  if (stream?.copies) {
    // A tile may start and end within a copy.
    const { vertices } = stream.copies;
    const copies = Math.floor((INPUT_BYTES - vertices.byteLength) / MATRIX_BYTES) - 2;
    return Math.floor(Math.min(TILE, Math.max(step, (copies * vertices.length) / 3)) / step);
  }
  const fit = stream ? Math.floor(INPUT_BYTES / strideOf(stream, !!scale).bytes) - overhang : TILE;
  return Math.floor(Math.min(TILE, fit) / step);
}

function writeWork(module: Module, work: Work<never>, { heap, at }: Place): void {
  const { i32 } = heap.words;
  const head = at / 4;
  i32.fill(0, head + TASK.kernel, head + Slot.input / 4);
  i32[head + TASK.kernel] = module.names.indexOf(work.kernel);
  work.columns.forEach(([area, size], i) => {
    i32[head + TASK.area0 + i] = module.at[area];
    i32[head + TASK.size0 + i] = size;
  });
  for (const name in work.settings) i32[head + TASK[name as TaskField]] = work.settings[name as TaskField] as number;
  heap.f64.set(work.origin ?? ZERO, (at + Slot.origin) / 8);
  heap.f64.set(work.scale ?? work.stream?.records?.scale ?? ZERO, (at + Slot.scale) / 8);
  heap.f64.set(work.stream?.records?.offset ?? ZERO, (at + Slot.offset) / 8);
}

/** Writes a task, with its input unless that is in a page. */
export function writeTask(module: Module, work: Work<never>, tile: Tile, place: Place): void {
  const { heap, at } = place;
  const { stream } = work;
  const { folded } = tile;
  if (place.work !== work) {
    writeWork(module, work, place);
    place.work = work;
    place.folded = undefined;
  }
  if (folded && folded !== place.folded) {
    writeConstants(folded, work.encoding, work.space, heap.words, (at + Slot.view) / 4);
    if (stream?.wide) heap.f64.set(folded.anchor, (at + Slot.origin) / 8);
    const table = regionTable(folded.view);
    if (table) {
      if (folded.view !== place.folded?.view) heap.words.u32.set(table, (at + Slot.region) / 4);
      heap.words.u32[(at + Slot.view) / 4 + WORD.features + 3] = at + Slot.region;
    }
    place.folded = folded;
  }
  const { u32 } = heap.words;
  const head = at / 4;
  const vertices = Math.min(tile.count * work.step + work.overhang, (stream?.length ?? Infinity) - tile.vertex);
  u32[head + TASK.first] = tile.first;
  u32[head + TASK.count] = tile.count;
  u32[head + TASK.vertices] = vertices;
  u32[head + TASK.input] = at + Slot.input;
  if (work.writeInput) work.writeInput(tile as never, heap, at + Slot.input);
  else if (stream?.copies) writeCopies(stream.copies, tile.vertex, vertices, place);
  else if (stream) writeInput(stream, !!work.scale, tile.vertex, vertices, place);
  else writePage(module, work, tile, vertices, place);
}

/** Does a task on the caller's thread. With `keep`, its rows are copied into its slot. */
export function runTask(module: Module, work: Work<never>, tile: Tile, place: Place, keep = false): void {
  const { exports } = module;
  writeTask(module, work, tile, place);
  exports.close(place.at, exports[work.kernel](exports.open(place.at), tile.count, tile.first), keep);
}

function writeCopies(
  { vertices, matrices: m, chosen }: Copies,
  first: number,
  count: number,
  { heap, at }: Place,
): void {
  const { f64, words } = heap;
  const length = vertices.length / 3;
  let to = (at + Slot.input) / 8;
  f64.set(vertices, to);
  to += vertices.length;
  for (let copy = Math.floor(first / length); copy * length < first + count; copy++, to += 12) {
    const from = 16 * (chosen ? chosen[copy] : copy);
    for (let column = 0; column < 4; column++) {
      f64[to + 2 * column] = m[from + 4 * column];
      f64[to + 2 * column + 1] = m[from + 4 * column + 1];
      f64[to + 8 + column] = m[from + 4 * column + 2];
    }
  }
  words.u32[at / 4 + TASK.format] = Format.copies;
  words.u32[at / 4 + TASK.stride] = length;
  words.u32[at / 4 + TASK.skip] = first % length;
}

function writePage(module: Module, work: Work<never>, tile: Tile, vertices: number, { heap, at }: Place): void {
  const { u32 } = heap.words;
  const head = at / 4;
  const address = (tile.page as number) + 12 * tile.vertex;
  const own = heap === module.heap;
  u32[head + TASK.format] = typeof work.encoding === 'object' ? Format.grid : Format.packed;
  u32[head + TASK.input] = own ? address : at + Slot.input + (address % 8);
  u32[head + TASK.page] = own ? 0 : address;
  u32[head + TASK.bytes] = 12 * vertices;
}

function writeInput(stream: Stream, raw: boolean, first: number, vertices: number, { heap, at }: Place): void {
  const { records, positions, wide, offset } = stream;
  const { bytes, copied } = strideOf(stream, raw);
  let input = at + Slot.input;
  if (copied) {
    const array = records?.bytes ?? positions;
    const from = array.byteOffset + offset * positions.BYTES_PER_ELEMENT + first * bytes;
    // Aligned as its source is, for the reason that `Heap.read` gives.
    if (heap.shared || !(array.buffer instanceof ArrayBuffer)) input += from % 8;
    const length = (vertices - 1) * bytes + (wide && !records ? 24 : 12);
    // Memory that was taken away is reported when the call ends.
    if (from + length <= array.buffer.byteLength) heap.bytes.set(new Uint8Array(array.buffer, from, length), input);
  } else if (wide) gather(stream, first, vertices, ZERO, heap.f64, input / 8);
  else gather(stream, first, vertices, ZERO, heap.words.f32, input / 4);

  const { u32 } = heap.words;
  const narrow = bytes === 12 ? Format.packed : Format.strided;
  u32[at / 4 + TASK.format] = copied && records ? Format.records : wide ? Format.wide : narrow;
  u32[at / 4 + TASK.input] = input;
  u32[at / 4 + TASK.stride] = bytes;
}
