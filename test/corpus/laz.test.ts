import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decodePoints } from '../../src/io/geometry/las/points.js';
import { readLasRecords } from '../../src/io/geometry/read.js';
import { dataPath } from './shared.js';

/** The bytes of each named column of a whole file. */
async function columns(file, names, threads, reading) {
  const parts = names.map(() => []);
  for await (const batch of readLasRecords(file, { threads }, reading)) {
    const { positions, color, attributes } = decodePoints(batch);
    for (const [i, name] of names.entries()) {
      const values = { positions, color }[name] ?? attributes.get(name);
      if (values) parts[i].push(Buffer.from(values.buffer, values.byteOffset, values.byteLength));
    }
  }
  return parts.map((part) => Buffer.concat(part));
}

test.each(['lone-star.copc.laz', 'ellipsoid.copc.laz', '1.2-with-color.copc.laz', '1_4_w_evlr.laz', 'autzen_trim.laz'])(
  '%s gives the same values on threads, and with other layers left out',
  async (name) => {
    const file = readFileSync(dataPath(`las/${name}`));
    const names = ['positions', 'withheld', 'color', 'intensity', 'classification', 'gps_time'];
    const plain = await columns(file, names, 1);
    const same = (found, kept) => kept.filter((each) => found[names.indexOf(each)].equals(plain[names.indexOf(each)]));
    expect(same(await columns(file, names, 3), names)).toEqual(names);
    for (const attribute of names.slice(2)) {
      const kept = ['positions', 'withheld', attribute];
      expect(same(await columns(file, names, 2, { attributes: [attribute] }), kept)).toEqual(kept);
    }
  },
);
