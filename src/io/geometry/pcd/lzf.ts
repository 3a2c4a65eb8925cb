// LZF is a run of items. A first byte below 32 is a count, less one, of plain bytes that follow. Otherwise its top
// three bits are a length, less two, to copy from earlier output (7: add the next byte), and its low five bits and
// one more byte are the distance back, less one.
import { grouped } from '../../../core/errors.js';

type Fail = (problem: string, offset: number) => Error;

const FIRST_COPY = 32;
const LONG_COPY = 7;

/** Unpacks a block that must give `size` bytes, which are allocated only once the block has proved to hold them. */
export function decompress(input: Uint8Array, size: number, fail: Fail): Uint8Array {
  const found = measure(input, fail);
  if (found !== size) throw fail(`it holds ${grouped(found)} bytes, not ${grouped(size)}`, input.length);
  const output = new Uint8Array(size);
  for (let at = 0, to = 0; at < input.length; ) {
    const first = input[at++];
    if (first < FIRST_COPY) {
      for (const end = to + first + 1; to < end; ) output[to++] = input[at++];
    } else {
      const end = to + 2 + (first >> 5) + (first >> 5 === LONG_COPY ? input[at++] : 0);
      // Byte by byte, since a copy may overlap what it writes.
      for (let from = to - 1 - ((first & 31) << 8) - input[at++]; to < end; ) output[to++] = output[from++];
    }
  }
  return output;
}

/** Checks every item, and returns the size of the output. */
function measure(input: Uint8Array, fail: Fail): number {
  let size = 0;
  for (let at = 0; at < input.length; ) {
    const first = input[at];
    const isLong = first >> 5 === LONG_COPY;
    const next = at + (first < FIRST_COPY ? first + 2 : isLong ? 3 : 2);
    if (next > input.length) throw fail('an item runs past its end', at);
    if (first < FIRST_COPY) size += first + 1;
    else if (((first & 31) << 8) + input[next - 1] >= size) throw fail('a copy reaches back before its start', at);
    else size += 2 + (first >> 5) + (isLong ? input[at + 1] : 0);
    at = next;
  }
  return size;
}
