import { type ClipspaceError, type ErrorCode, grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { UINT64 } from '../../bytes/scalars.js';
import { fixedString, quoted } from '../../text/characters.js';
import { crc32c } from './checksum.js';

const PAGE = 1024;
/** What a page holds before its checksum. */
const CONTENT = 1020;
/** Where the file's header has each of its fields. */
const Header = { major: 8, minor: 12, length: 16, xmlOffset: 24, xmlLength: 32, pageSize: 40, end: 48 } as const;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function uint64(view: DataView, at: number): number {
  return UINT64.get(view, at, true);
}

/**
 * The content of an E57 file without its checksums, which are verified as pages are read. The file states places as
 * physical offsets, and lengths in logical bytes, which count content only. Offsets here are logical.
 */
export class Pages {
  readonly length: number;
  private readonly reader: ByteReader;
  /** The whole file, if its source cannot seek. */
  private held: Uint8Array | undefined;

  private constructor(reader: ByteReader, physicalLength: number) {
    this.reader = reader;
    this.length = (physicalLength / PAGE) * CONTENT;
  }

  /** Checks the header. Gives the pages, the XML that describes them, and where that is. */
  static async open(reader: ByteReader): Promise<{ pages: Pages; xml: Uint8Array; xmlStart: number }> {
    const isWhole = await reader.fill(PAGE);
    const signature = fixedString(reader.bytes, 0, Math.min(Header.major, reader.bytes.length));
    if (signature !== 'ASTM-E57')
      throw reader.error(`the file starts with ${quoted(signature)}; expected "ASTM-E57"`, 0);
    if (!isWhole) throw reader.endError(`the file ends within its first page of ${grouped(PAGE)} bytes`);
    const header = reader.view();
    const [major, minor] = [Header.major, Header.minor].map((at) => header.getUint32(at, true));
    if (major > 1) throw reader.error(`the version is ${major}.${minor}; expected 1`, Header.major);
    const pageSize = uint64(header, Header.pageSize);
    if (pageSize !== PAGE) {
      throw reader.error(`pages have ${grouped(pageSize)} bytes; expected ${grouped(PAGE)}`, Header.pageSize);
    }
    verify(reader, header, 0, 0);

    const length = uint64(header, Header.length);
    if (length === 0 || length % PAGE !== 0) {
      const problem = `the stated length, ${grouped(length)} bytes, is not that of whole pages`;
      throw reader.error(`${problem}; the writer may not have finished`, Header.length);
    }
    const pages = new Pages(reader, length);
    const xmlLength = uint64(header, Header.xmlLength);
    if (xmlLength > LIMITS.scanXmlBytes) {
      const problem = `the XML has ${grouped(xmlLength)} bytes, over the limit of ${grouped(LIMITS.scanXmlBytes)}`;
      throw reader.error(problem, Header.xmlLength, 'limit-exceeded');
    }
    const xmlStart = pages.locate(uint64(header, Header.xmlOffset), xmlLength, 'the XML', Header.xmlOffset);

    if (reader.size === undefined || !(await reader.peek(0, 1))) await pages.hold(length);
    const size = pages.held?.length ?? reader.size ?? 0;
    if (size < length) {
      throw reader.endError(`the header promises ${grouped(length)} bytes, but the file ends after ${grouped(size)}`);
    }
    if (size > length) reader.warn(`what follows the ${grouped(length)} bytes that the header promises is not read`);
    return { pages, xml: await pages.read(xmlStart, xmlLength), xmlStart };
  }

  /** The logical offset of `length` bytes at a physical one, which the file states at `statedAt`. */
  locate(physical: number, length: number, what: string, statedAt: number): number {
    const start = Math.floor(physical / PAGE) * CONTENT + (physical % PAGE);
    if (physical % PAGE < CONTENT && start >= Header.end && start + length <= this.length) return start;
    throw this.error(`${what} is said to be at byte ${grouped(physical)}, where it cannot be`, statedAt);
  }

  /** Bytes that are known to be within the file. */
  async read(start: number, length: number): Promise<Uint8Array> {
    const first = Math.floor(start / CONTENT);
    const count = Math.ceil((start + length) / CONTENT) - first;
    const bytes = await this.physical(first * PAGE, count * PAGE);
    const view = viewOf(bytes);
    const content = new Uint8Array(count * CONTENT);
    for (let page = 0; page < count; page++) {
      verify(this.reader, view, page * PAGE, (first + page) * PAGE);
      content.set(bytes.subarray(page * PAGE, page * PAGE + CONTENT), page * CONTENT);
    }
    return content.subarray(start % CONTENT, (start % CONTENT) + length);
  }

  /** As `read`, and moves the reader there if that is forward, which shows as progress. */
  async readOn(start: number, length: number): Promise<Uint8Array> {
    const ahead = Math.floor(start / CONTENT) * PAGE - this.reader.position;
    if (ahead > 0) await this.reader.skip(ahead);
    if (ahead >= 0) await this.reader.fill(Math.ceil(((start % CONTENT) + length) / CONTENT) * PAGE);
    return this.read(start, length);
  }

  error(problem: string, at: number, code?: ErrorCode): ClipspaceError {
    return this.reader.error(problem, Math.floor(at / CONTENT) * PAGE + (at % CONTENT), code);
  }

  private async hold(length: number): Promise<void> {
    const { reader } = this;
    if (length > LIMITS.heldScanBytes) {
      const problem = `an E57 stream is held whole, and ${grouped(length)} bytes are over the limit of ${grouped(LIMITS.heldScanBytes)}`;
      throw reader.error(`${problem}; give it as an uncompressed file or a Blob`, Header.length, 'limit-exceeded');
    }
    await reader.fill(length + 1);
    this.held = reader.bytes;
  }

  private async physical(start: number, length: number): Promise<Uint8Array> {
    const { reader, held } = this;
    if (held) return held.subarray(start, start + length);
    const at = start - reader.position;
    if (at >= 0 && at + length <= reader.bytes.length) return reader.bytes.subarray(at, at + length);
    const bytes = await reader.peek(start, length);
    if (bytes?.length !== length) throw reader.error('reading failed', start, 'unavailable');
    return bytes;
  }
}

/** The checksum is the one big-endian number in the format. */
function verify(reader: ByteReader, view: DataView, at: number, offset: number): void {
  if (crc32c(view, at, at + CONTENT) === view.getUint32(at + CONTENT)) return;
  throw reader.error(
    `the page of ${grouped(PAGE)} bytes that starts here fails its checksum: the file is damaged`,
    offset,
  );
}
