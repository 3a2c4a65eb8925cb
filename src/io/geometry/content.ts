import type { ByteReader } from '../bytes/byte-reader.js';
import { gunzipped } from '../bytes/gzip.js';
import { asUtf8 } from '../text/encoding.js';

/** What a file holds, as the parsers take it: out of any gzip, and in UTF-8 if it is text. */
export class Content {
  private readonly file: ByteReader;
  private inflated: ByteReader | undefined;

  constructor(file: ByteReader) {
    this.file = file;
  }

  async open(): Promise<ByteReader> {
    const plain = await gunzipped(this.file);
    if (plain !== this.file) this.inflated = plain;
    return asUtf8(plain);
  }

  /** A parser may stop short of the end, where gzip has its checksum. */
  async verify(): Promise<void> {
    await this.inflated?.skip(Infinity);
  }

  close(): void {
    this.inflated?.close();
    this.file.close();
  }
}
