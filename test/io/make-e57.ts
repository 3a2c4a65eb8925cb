const physical = (logical) => Math.floor(logical / 1020) * 1024 + (logical % 1020);

const TABLE = Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? (value >>> 1) ^ 0x82f63b78 : value >>> 1;
  return value;
});

/** Writes every whole page's checksum, in place. */
export function seal(bytes) {
  for (let page = 0; page + 1024 <= bytes.length; page += 1024) {
    let crc = -1;
    for (let at = page; at < page + 1020; at++) crc = TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
    bytes.writeInt32BE(~crc, page + 1020);
  }
  return bytes;
}

export const doubles = (values) => ({ xml: 'type="Float"', bytes: Buffer.from(Float64Array.from(values).buffer) });

export const singles = (values) => ({
  xml: 'type="Float" precision="single"',
  bytes: Buffer.from(Float32Array.from(values).buffer),
});

/** Packed a bit at a time. `scaling` holds the attributes of a ScaledInteger. */
export function integers(values, minimum, maximum, scaling = '') {
  let bits = 0;
  while (2n ** BigInt(bits) <= BigInt(maximum) - BigInt(minimum)) bits++;
  const bytes = Buffer.alloc(Math.ceil((values.length * bits) / 8));
  values.forEach((value, i) => {
    const raw = BigInt(value) - BigInt(minimum);
    for (let bit = 0, at = i * bits; bit < bits; bit++, at++) {
      bytes[at >> 3] |= Number((raw >> BigInt(bit)) & 1n) << (at & 7);
    }
  });
  return {
    xml: `type="${scaling ? 'Scaled' : ''}Integer" minimum="${minimum}" maximum="${maximum}" ${scaling}`,
    bytes,
  };
}

export const structure = (name, numbers) =>
  `<${name} type="Structure">${Object.entries(numbers)
    .map(([key, value]) => `<${key} type="Float">${value || ''}</${key}>`)
    .join('')}</${name}>`;

function packet(type, words, pieces) {
  const body = Buffer.concat([Buffer.from(Uint16Array.of(type, 0, ...words).buffer), ...pieces]);
  const bytes = Buffer.concat([body], 4 * Math.ceil(body.length / 4));
  bytes.writeUInt16LE(bytes.length - 1, 2);
  return bytes;
}

/** Each packet has `piece` bytes of every field, so wide fields lag behind narrow ones. An empty packet comes first. */
function packetsOf(streams, piece) {
  const packets = [packet(2, [], [])];
  for (let at = 0; streams.some(({ length }) => length > at); at += piece) {
    const pieces = streams.map((bytes) => bytes.subarray(at, at + piece));
    packets.push(packet(1, [pieces.length, ...pieces.map(({ length }) => length)], pieces));
  }
  return Buffer.concat([...packets, packet(0, Array(14).fill(0), [])]);
}

/** A file of scans, each `{ count, fields, xml }`. `edit` changes the XML. */
export function makeE57(scans, { piece = 5, edit = (xml) => xml } = {}) {
  const parts = [Buffer.alloc(48)];
  let at = 48;
  const children = scans.map(({ count, fields, xml = '' }) => {
    const packets = packetsOf(
      Object.values(fields).map(({ bytes }) => bytes),
      piece,
    );
    const header = BigUint64Array.from([1, 32 + packets.length, physical(at + 32), 0], BigInt);
    const offset = physical(at);
    parts.push(Buffer.from(header.buffer), packets);
    at += 32 + packets.length;
    const prototype = Object.entries(fields).map(([name, field]) => `<${name} ${field.xml}/>`);
    return `<vectorChild type="Structure">${xml}
<points type="CompressedVector" fileOffset="${offset}" recordCount="${count}">
<prototype type="Structure">${prototype.join('')}</prototype><codecs type="Vector"/></points></vectorChild>`;
  });
  const xml = Buffer.from(
    edit(
      `<?xml version="1.0"?>\n<e57Root type="Structure"><data3D type="Vector">${children.join('')}</data3D></e57Root>`,
    ),
  );
  const content = Buffer.concat([...parts, xml]);
  const pages = Math.ceil(content.length / 1020);
  content.write('ASTM-E57\x01');
  content.set(Buffer.from(BigUint64Array.from([1024 * pages, physical(at), xml.length, 1024], BigInt).buffer), 16);
  const file = Buffer.alloc(1024 * pages);
  for (let page = 0; page < pages; page++) content.copy(file, 1024 * page, 1020 * page, 1020 * (page + 1));
  return seal(file);
}
