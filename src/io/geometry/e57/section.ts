import { grouped } from '../../../core/errors.js';
import { BLOCK_BYTES, LIMITS } from '../../bytes/limits.js';
import { Bytestream } from './bytestream.js';
import type { Scan } from './description.js';
import { type Pages, uint64, viewOf } from './pages.js';

const POINTS_SECTION = 1;
/** Where a section's header has each of its fields. */
const Header = { length: 8, dataOffset: 16, end: 32 } as const;
const PacketType = { index: 0, data: 1, empty: 2 } as const;
/** Where a packet has each of its fields. Only a data packet has the last two. */
const Packet = { length: 2, streamCount: 4, streamLengths: 6 } as const;
const LONGEST_PACKET = 2 ** 16;
/** Writers fill up the last word of a stream of integers. */
const PADDING_BYTES = 7;

/** Consecutive records of a scan. `columns` unpack each field, by its name, until the next batch is asked for. */
export interface Batch {
  count: number;
  columns: Map<string, () => Float64Array>;
}

/** The binary section that holds a scan's records: packets, each with the next piece of every field's bytestream. */
export class Section {
  /** Whether, once read, the section proved to hold more than the scan's count. */
  hasMore = false;
  readonly length: number;
  private readonly pages: Pages;
  private readonly scan: Scan;
  private readonly end: number;
  private readonly streams: (Bytestream | undefined)[];
  private at: number;

  private constructor(pages: Pages, scan: Scan, length: number, dataStart: number) {
    this.pages = pages;
    this.scan = scan;
    this.length = length;
    this.end = scan.start + length;
    this.at = dataStart;
    this.streams = scan.fields.map((field) => field && new Bytestream(field));
  }

  static async open(pages: Pages, scan: Scan): Promise<Section> {
    const { start, label } = scan;
    const header = viewOf(await pages.readOn(start, Header.end));
    if (header.getUint8(0) !== POINTS_SECTION) throw pages.error(`${label}: no section of points starts here`, start);
    const length = uint64(header, Header.length);
    if (length < Header.end || start + length > pages.length) {
      throw pages.error(`${label}: a section of ${grouped(length)} bytes cannot start here`, start);
    }
    if (length === Header.end) return new Section(pages, scan, length, start + length);
    const dataStart = pages.locate(uint64(header, Header.dataOffset), 0, `${label}: the first packet`, start);
    if (dataStart < start + Header.end || dataStart > start + length) {
      throw pages.error(`${label}: the first packet is said to be outside its section`, start);
    }
    return new Section(pages, scan, length, dataStart);
  }

  /** The scan's records, at most `most` at a time. */
  async *batches(most: number): AsyncGenerator<Batch, void> {
    const { count: total, label, fields } = this.scan;
    const read = this.streams.flatMap((stream, i) => (stream && fields[i] ? [{ stream, field: fields[i] }] : []));
    for (let done = 0; done < total; ) {
      const count = Math.min(most, total - done, ...read.map(({ stream }) => stream.ready));
      if (count > 0) {
        yield { count, columns: new Map(read.map(({ stream, field }) => [field.name, stream.take(count)])) };
        done += count;
      } else if (this.at >= this.end) {
        const problem = `the XML promises ${grouped(total)} points, but the section ends after ${grouped(done)}`;
        throw this.pages.error(`${label}: ${problem}`, this.end);
      } else if (read.reduce((sum, { stream }) => sum + stream.held, 0) > LIMITS.scanLeadBytes) {
        const problem = `some fields run ahead of others by over the limit of ${grouped(LIMITS.scanLeadBytes)} bytes`;
        throw this.pages.error(`${label}: ${problem}`, this.at, 'limit-exceeded');
      } else {
        await this.readPackets();
      }
    }
    const hasMore = (): boolean => read.some(({ stream, field }) => stream.held > (field.isFloat ? 0 : PADDING_BYTES));
    while (!hasMore() && this.at < this.end) await this.readPackets();
    this.hasMore = hasMore();
  }

  /** Hands the packets of about one block to the streams. */
  private async readPackets(): Promise<void> {
    const bytes = await this.pages.readOn(this.at, Math.min(BLOCK_BYTES, this.end - this.at));
    const view = viewOf(bytes);
    const last = this.at + bytes.length === this.end ? bytes.length : bytes.length - LONGEST_PACKET;
    for (let at = 0; at < last; ) {
      const type = bytes[at];
      if (type > PacketType.empty) throw this.error(`has type ${type}; expected 0, 1 or 2`);
      const length = at + 4 <= bytes.length ? view.getUint16(at + Packet.length, true) + 1 : Infinity;
      if (at + length > bytes.length) throw this.error('runs past the end of its section');
      if (length % 4 !== 0) throw this.error(`has a length of ${grouped(length)}; expected a multiple of 4`);
      if (type === PacketType.data) this.distribute(bytes.subarray(at, at + length));
      at += length;
      this.at += length;
    }
  }

  private distribute(packet: Uint8Array): void {
    const { streams } = this;
    const view = viewOf(packet);
    let at = Packet.streamLengths + 2 * streams.length;
    const count = packet.length > Packet.streamLengths ? view.getUint16(Packet.streamCount, true) : 0;
    if (count === 0) return;
    if (count !== streams.length) throw this.error(`has ${grouped(count)} fields, but the XML has ${streams.length}`);
    if (at > packet.length) throw this.error('is too short for its header');
    for (const [i, stream] of streams.entries()) {
      const end = at + view.getUint16(Packet.streamLengths + 2 * i, true);
      if (end > packet.length) throw this.error('is shorter than its fields');
      stream?.push(packet.subarray(at, end));
      at = end;
    }
  }

  private error(problem: string): Error {
    return this.pages.error(`${this.scan.label}: the packet ${problem}`, this.at);
  }
}
