// CRC-32C, four bytes a step: Kounavis and Berry, "A systematic approach to building high performance software-based
// CRC generators", 2005.
const CASTAGNOLI = 0x82f63b78;

let tables: Int32Array | undefined;

function makeTables(): Int32Array {
  const table = new Int32Array(4 * 256);
  for (let i = 0; i < table.length; i++) {
    // Each table is the one before, followed by a byte of zeros.
    let value = i < 256 ? i : table[i - 256];
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? CASTAGNOLI : 0);
    table[i] = value;
  }
  return table;
}

/** The checksum of the bytes from `start` to `end`, whose number must be a multiple of 4. */
export function crc32c(view: DataView, start: number, end: number): number {
  tables ??= makeTables();
  const table = tables;
  let crc = -1;
  for (let at = start; at < end; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      table[768 + (crc & 255)] ^
      table[512 + ((crc >>> 8) & 255)] ^
      table[256 + ((crc >>> 16) & 255)] ^
      table[crc >>> 24];
  }
  return ~crc >>> 0;
}
