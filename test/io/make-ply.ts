export const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'];

const SETTERS = {
  char: 'Int8',
  uchar: 'Uint8',
  short: 'Int16',
  ushort: 'Uint16',
  int: 'Int32',
  uint: 'Uint32',
  float: 'Float32',
  double: 'Float64',
};

/** Elements are `{ name, properties, rows, count? }`, with properties as a header has them and lists as arrays. */
export function makePly(encoding, elements, newline = '\n') {
  const header = ['ply', `format ${encoding} 1.0`, 'comment end_header comes later'];
  const rows = [];
  for (const { name, properties, rows: values, count = values.length } of elements) {
    header.push(`element ${name} ${count}`, ...properties.map((property) => `property ${property}`));
    const words = properties.map((property) => property.split(' '));
    for (const row of values) {
      rows.push(
        words.flatMap(([type, lengthType, itemType], i) =>
          type === 'list' ? [[lengthType, row[i].length], ...row[i].map((item) => [itemType, item])] : [[type, row[i]]],
        ),
      );
    }
  }
  const text = [...header, 'end_header', ''].join(newline);
  if (encoding === 'ascii') {
    return Buffer.from(text + rows.map((row) => row.map(([, value]) => value).join(' ') + newline).join(''));
  }
  const values = rows.flat();
  const view = new DataView(new ArrayBuffer(8 * values.length));
  let at = 0;
  for (const [type, value] of values) {
    view[`set${SETTERS[type]}`](at, value, encoding === 'binary_little_endian');
    at += globalThis[`${SETTERS[type]}Array`].BYTES_PER_ELEMENT;
  }
  return Buffer.concat([Buffer.from(text), Buffer.from(view.buffer, 0, at)]);
}

export const vertices = (rows, type = 'float') => ({
  name: 'vertex',
  properties: [`${type} x`, `${type} y`, `${type} z`],
  rows,
});

export const faces = (lists, types = 'uchar int', name = 'face') => ({
  name,
  properties: [`list ${types} vertex_indices`],
  rows: lists.map((list) => [list]),
});
