import { grouped } from '../../../core/errors.js';
import { type ByteReader, endsEarly } from '../../bytes/byte-reader.js';
import { FloatList } from '../../bytes/lists.js';
import type { AttributeArray } from '../../types.js';
import type { Chunk, VertexChunk } from '../chunk.js';
import { leftOut, NO_COLOR, NORMALS, place, SCAN, turned } from '../shared/scans.js';
import { readHeader } from './header.js';
import { PtxScanner } from './scanner.js';

/** How many numbers a line has with each of these, and all that come before it. */
const POSITION = 3;
const INTENSITY = 4;
const COLOR = 7;
const NORMAL = 10;

/** The points of every scan, in the file's frame. */
export async function* readScans(reader: ByteReader): AsyncGenerator<Chunk, void> {
  const text = new PtxScanner(reader);
  const points = new Points(text, reader);
  let total = 0;
  let scan = 0;
  do {
    const { count, pose } = await readHeader(text, scan);
    points.startScan(scan, pose);
    for (let done = 0; done < count; ) {
      if (!(await text.load())) throw text.error(endsEarly(count, done, `points in scan ${grouped(scan)}`));
      done += points.parse(count - done);
      if (points.waiting > 0) yield points.take();
    }
    total += count;
    scan++;
  } while (await text.findLine());
  if (points.missing > 0) reader.warn(leftOut(points.missing, total, 'missing returns, written 0 0 0'));
  if (points.missing === total) yield points.take();
}

/** Gathers the lines of points. The file's first return settles the attributes, and a scan's first its own width. */
class Points {
  missing = 0;
  waiting = 0;
  private readonly text: PtxScanner;
  private readonly reader: ByteReader;
  private readonly values = new Float64Array(NORMAL);
  private readonly positions = wideList();
  private readonly intensity = wideList();
  private readonly color = new FloatList();
  private readonly normals = NORMALS.map(wideList);
  private fileWidth = 0;
  private scanWidth = 0;
  private scan = 0;
  private pose: number[] = [];
  private warned = false;

  constructor(text: PtxScanner, reader: ByteReader) {
    this.text = text;
    this.reader = reader;
  }

  startScan(scan: number, pose: number[]): void {
    this.scan = scan;
    this.pose = pose;
    this.scanWidth = 0;
  }

  /** Reads up to `most` lines from the loaded block, and returns how many. */
  parse(most: number): number {
    const { text, values } = this;
    let lines = 0;
    for (; lines < most && text.nextLine(); lines++) {
      const width = text.numbers(values);
      if (width !== POSITION && width !== INTENSITY && width !== COLOR && width !== NORMAL) {
        const found = width > NORMAL ? `over ${NORMAL} numbers` : `${width} number${width === 1 ? '' : 's'}`;
        const hint = width === 1 ? `. Scan ${grouped(this.scan)} may have fewer points than its header says` : '';
        throw text.error(`the line has ${found}; expected x y z, then perhaps intensity, r g b and a normal${hint}`);
      }
      // Some writers give a missing return no colour, so its width says nothing.
      if (values[0] === 0 && values[1] === 0 && values[2] === 0) this.missing++;
      else this.add(width);
      text.endLine();
    }
    return lines;
  }

  take(): VertexChunk {
    const { fileWidth, waiting } = this;
    const positions = this.positions.take() as Float64Array;
    place(positions, this.pose);
    const attributes = new Map<string, AttributeArray>();
    if (fileWidth >= INTENSITY) attributes.set('intensity', this.intensity.take());
    if (fileWidth >= NORMAL)
      for (const [axis, name] of NORMALS.entries()) attributes.set(name, this.normals[axis].take());
    attributes.set(SCAN, new Uint32Array(waiting).fill(this.scan));
    this.waiting = 0;
    const color = fileWidth >= COLOR ? new Uint8Array(this.color.take()) : undefined;
    return { kind: 'vertices', positions, color, attributes };
  }

  private add(width: number): void {
    if (width !== this.scanWidth) this.settle(width);
    const { values, fileWidth } = this;
    for (let i = 0; i < POSITION; i++) this.positions.push(values[i]);
    if (fileWidth >= INTENSITY) this.intensity.push(width >= INTENSITY ? values[POSITION] : Number.NaN);
    for (let i = INTENSITY; i < COLOR && fileWidth >= COLOR; i++) {
      const value = width >= COLOR ? values[i] : NO_COLOR;
      if (value !== (value & 255)) throw this.text.error(`a colour is ${value}; expected an integer from 0 to 255`);
      this.color.push(value);
    }
    for (let axis = 0; axis < 3 && fileWidth >= NORMAL; axis++) {
      const value = turned(values[COLOR], values[COLOR + 1], values[COLOR + 2], this.pose, axis);
      this.normals[axis].push(width >= NORMAL ? value : Number.NaN);
    }
    this.waiting++;
  }

  private settle(width: number): void {
    const { text, scanWidth } = this;
    if (scanWidth > 0) throw text.error(`the line has ${width} numbers, but the points before it have ${scanWidth}`);
    this.scanWidth = width;
    this.fileWidth ||= width;
    if (width <= this.fileWidth || this.warned) return;
    this.warned = true;
    const problem = `scan ${grouped(this.scan)} has ${width} numbers a point, but the first has ${this.fileWidth}`;
    this.reader.warn(
      `${problem}, so the rest are left out; to keep them, put it first or in a file of its own`,
      text.line,
    );
  }
}

function wideList(): FloatList {
  return Object.assign(new FloatList(), { wide: true });
}
