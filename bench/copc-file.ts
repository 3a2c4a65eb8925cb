// The octree of a square of land as COPC. There is no LAZ encoder at hand, and the bytes that a view reads depend only
// on the octree, so a node is one point repeated, which zeros decode as, padded to the size of as many real points.

export const SIDE = 1024;
/** Points along a side of a node. */
const GRID = 128;
/** 4,096 points along a side in all. */
const DEEPEST = 5;
const BYTES_A_POINT = 4;
const SCALE = 0.001;
/** Point format 6. */
const RECORD_BYTES = 30;
const LAYERS = 9;
const [INFO, LASZIP, POINTS] = [375, 589, 683];

export interface LandNode {
  level: number;
  x: number;
  y: number;
  first: number;
  count: number;
}

export function landCopc(): { bytes: Uint8Array<ArrayBuffer>; nodes: LandNode[] } {
  const nodes: LandNode[] = [];
  let total = 0;
  for (let level = 0; level <= DEEPEST; level++) {
    // A quarter of a node's grid is in the levels above.
    const count = level === 0 ? GRID ** 2 : (3 * GRID ** 2) / 4;
    for (let i = 0; i < 4 ** level; i++, total += count) {
      nodes.push({ level, x: i % 2 ** level, y: i >> level, first: total, count });
    }
  }
  const end = POINTS + 8 + BYTES_A_POINT * total;
  const page = end + 60;
  const bytes = new Uint8Array(page + 32 * nodes.length);
  const view = new DataView(bytes.buffer);
  const put = (type: 'Uint16' | 'Int32' | 'Float64', at: number, ...values: number[]): void => {
    const size = Number(type.slice(-2)) / 8;
    for (const [i, value] of values.entries()) view[`set${type}`](at + size * i, value, true);
  };
  const record = (at: number, user: string, id: number, length: number): void => {
    bytes.set(new TextEncoder().encode(user), at + 2);
    put('Uint16', at + 18, id, length);
  };
  bytes.set(new TextEncoder().encode('LASF'));
  bytes.set([1, 4], 24);
  put('Uint16', 94, INFO);
  put('Int32', 96, POINTS, 2);
  bytes.set([0x80 | 6, RECORD_BYTES], 104);
  put('Float64', 131, SCALE, SCALE, SCALE, 0, 0, 0, SIDE, 0, SIDE, 0, 0, 0);
  put('Int32', 235, end, 0, 1, total);
  record(INFO, 'copc', 1, 160);
  put('Float64', INFO + 54, SIDE / 2, SIDE / 2, SIDE / 2, SIDE / 2, SIDE / GRID);
  put('Int32', INFO + 94, page, 0, 32 * nodes.length);
  record(LASZIP, 'laszip encoded', 22204, 40);
  put('Uint16', LASZIP + 54, 3);
  put('Int32', LASZIP + 66, -1);
  put('Uint16', LASZIP + 86, 1, 10, RECORD_BYTES, 3);
  put('Int32', POINTS, end);
  record(end, 'copc', 1000, 32 * nodes.length);
  for (const [i, { level, x, y, first, count }] of nodes.entries()) {
    const [start, size] = [POINTS + 8 + BYTES_A_POINT * first, BYTES_A_POINT * count];
    put('Int32', start, ...[x, y].map((place) => ((place + 0.5) * SIDE) / 2 ** level / SCALE));
    put('Int32', start + RECORD_BYTES, count, size - RECORD_BYTES - 4 * (1 + LAYERS));
    put('Int32', page + 32 * i, level, x, y, 0, start, 0, size, count);
  }
  return { bytes, nodes };
}
