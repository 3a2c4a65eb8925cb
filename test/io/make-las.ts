/** Record lengths and field offsets by point format, from the tables of the ASPRS LAS 1.4 specification. */
const LENGTH = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
export const TIME_AT = { 1: 20, 3: 20, 4: 20, 5: 20, 6: 22, 7: 22, 8: 22, 9: 22, 10: 22 };
export const COLOR_AT = { 2: 20, 3: 28, 5: 28, 7: 30, 8: 30, 10: 30 };
export const NIR_AT = { 8: 36, 10: 36 };

export function record(format, { xyz = [0, 0, 0], color = [0, 0, 0], extra = Buffer.alloc(0) } = {}) {
  const bytes = Buffer.alloc(LENGTH[format]);
  for (const axis of [0, 1, 2]) bytes.writeInt32LE(xyz[axis], 4 * axis);
  bytes.writeUInt16LE(51234, 12);
  if (format < 6) {
    bytes.set([0b1_0_011_010, 0b101_01001, 256 - 17, 77], 14);
    bytes.writeUInt16LE(4321, 18);
  } else {
    bytes.set([0b1011_1010, 0b1_0_10_1101, 200, 77], 14);
    bytes.writeInt16LE(-15000, 18);
    bytes.writeUInt16LE(4321, 20);
  }
  if (TIME_AT[format]) bytes.writeDoubleLE(123456789.123456, TIME_AT[format]);
  if (COLOR_AT[format]) for (const i of [0, 1, 2]) bytes.writeUInt16LE(color[i], COLOR_AT[format] + 2 * i);
  if (NIR_AT[format]) bytes.writeUInt16LE(60000, NIR_AT[format]);
  return Buffer.concat([bytes, extra]);
}

export function vlr(user, id, content) {
  const header = Buffer.alloc(54);
  header.write(user, 2);
  header.writeUInt16LE(id, 18);
  header.writeUInt16LE(content.length, 20);
  return Buffer.concat([header, content]);
}

export function makeLas({
  format = 0,
  minor = format < 6 ? 2 : 4,
  records = [],
  count = records.length,
  scale = [1, 1, 1],
  offset = [0, 0, 0],
  vlrs = [],
  body = Buffer.concat(records),
}) {
  const header = Buffer.alloc([227, 227, 227, 235, 375][minor]);
  // LAS 1.0 has a two-byte mark before the points.
  const before = Buffer.concat([...vlrs, Buffer.from(minor === 0 ? [0xdd, 0xcc] : [])]);
  header.write('LASF');
  header.set([1, minor], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(header.length + before.length, 96);
  header.writeUInt32LE(vlrs.length, 100);
  header[104] = format;
  header.writeUInt16LE(records[0]?.length ?? LENGTH[format], 105);
  if (minor === 4) header.writeBigUInt64LE(BigInt(count), 247);
  else header.writeUInt32LE(count, 107);
  for (const [i, value] of [...scale, ...offset].entries()) header.writeDoubleLE(value, 131 + 8 * i);
  return Buffer.concat([header, before, body]);
}

/** LASzip's items as type and size. */
const ITEMS = {
  0: [6, 20],
  1: [6, 20, 7, 8],
  2: [6, 20, 8, 6],
  3: [6, 20, 7, 8, 8, 6],
  4: [6, 20, 7, 8, 9, 29],
  5: [6, 20, 7, 8, 8, 6, 9, 29],
  6: [10, 30],
  7: [10, 30, 11, 6],
  8: [10, 30, 12, 8],
  9: [10, 30, 13, 29],
  10: [10, 30, 12, 8, 13, 29],
};

/**
 * LAZ that needs no encoder: each record starts a chunk, where it is stored plain. It is then repeated `repeat` times
 * in all, since zero bytes decode as "nothing changed". Formats below 6 can repeat only in a file of one chunk,
 * and only at z = 0, from which their coder starts to predict.
 */
export function makeLaz({ format, records, repeat = 1, ...rest }) {
  const layered = format >= 6;
  const extra = records[0].length - LENGTH[format];
  const items = [...ITEMS[format], ...(extra > 0 ? [layered ? 14 : 0, extra] : [])];
  const laszip = Buffer.alloc(34 + 3 * items.length);
  laszip.writeUInt16LE(layered ? 3 : 2, 0);
  laszip.writeUInt32LE(layered ? 0xffffffff : repeat, 12);
  laszip.writeUInt16LE(items.length / 2, 32);
  for (let i = 0; i < items.length; i += 2) {
    for (const [k, value] of [items[i], items[i + 1], layered ? 3 : 2].entries()) {
      laszip.writeUInt16LE(value, 34 + 3 * i + 2 * k);
    }
  }

  const coded = Buffer.alloc(repeat > 1 ? 4096 : 4);
  const sizes = Buffer.alloc(layered ? 4 * (1 + format + 3 + extra) : 0);
  if (layered) {
    sizes.writeUInt32LE(repeat, 0);
    sizes.writeUInt32LE(coded.length, 4);
  }
  const chunks = Buffer.concat(records.flatMap((first) => [first, sizes, coded]));
  const vlrs = [vlr('laszip encoded', 22204, laszip), ...(rest.vlrs ?? [])];
  const body = Buffer.concat([Buffer.alloc(8), chunks]);
  const file = makeLas({ count: records.length * repeat, ...rest, format, records, vlrs, body });
  file[104] |= 0x80;
  file.writeBigInt64LE(repeat > 1 ? -1n : BigInt(file.length), file.length - body.length);
  return file;
}
