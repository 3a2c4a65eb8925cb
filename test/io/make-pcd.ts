const WRITERS = {
  F4: 'FloatLE',
  F8: 'DoubleLE',
  U1: 'UInt8',
  U2: 'UInt16LE',
  U4: 'UInt32LE',
  I1: 'Int8',
  I2: 'Int16LE',
  I4: 'Int32LE',
};

export const PCD_ENCODINGS = ['ascii', 'binary', 'binary_compressed'];

/** LZF of plain bytes only, after its two sizes. */
export function lzfBlock(bytes, size = bytes.length) {
  const items = [];
  for (let at = 0; at < bytes.length; at += 32) {
    const run = bytes.subarray(at, at + 32);
    items.push(Uint8Array.of(run.length - 1), run);
  }
  return withSizes(Buffer.concat(items), size);
}

export const withSizes = (packed, size) =>
  Buffer.concat([Buffer.from(Uint32Array.of(packed.length, size).buffer), packed]);

/** A field is 'name F4' or 'name F4 count'. `body` replaces the rows' bytes. */
export function makePcd(encoding, options) {
  const { fields = ['x F4', 'y F4', 'z F4'], rows = [], count = rows.length, height = 1, body, dropPadding } = options;
  let width = 0;
  const specs = fields.map((field) => {
    const [name, type, length = '1'] = field.split(' ');
    width += Number(length);
    return { name, type, length, from: width - Number(length), to: width };
  });
  const line = (keyword, pick) => `${keyword} ${specs.map(pick).join(' ')}\n`;
  const header = [
    '# .PCD v0.7 - Point Cloud Data file format\nVERSION 0.7\n',
    line('FIELDS', ({ name }) => name),
    line('SIZE', ({ type }) => type[1]),
    line('TYPE', ({ type }) => type[0]),
    line('COUNT', ({ length }) => length),
    `WIDTH ${count / height}\nHEIGHT ${height}\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS ${count}\nDATA ${encoding}\n`,
  ];
  const bytesOf = (row, { type, from, to }) => {
    const bytes = Buffer.alloc((to - from) * type[1]);
    for (let i = from; i < to; i++) bytes[`write${WRITERS[type]}`](row[i], (i - from) * type[1]);
    return bytes;
  };
  const stored = specs.filter(({ name }) => !dropPadding || name !== '_');
  const encode = {
    ascii: () => rows.map((row) => `${row.join(' ')}\n`).join(''),
    binary: () => Buffer.concat(rows.flatMap((row) => specs.map((spec) => bytesOf(row, spec)))),
    binary_compressed: () => lzfBlock(Buffer.concat(stored.flatMap((spec) => rows.map((row) => bytesOf(row, spec))))),
  };
  return Buffer.concat([Buffer.from(header.join('')), Buffer.from(body ?? encode[encoding]())]);
}
