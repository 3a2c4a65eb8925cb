import { mkdirSync, writeFileSync } from 'node:fs';
import { encode } from 'fast-png';
import { expect, test } from 'vitest';
import { clipspace, inEmptyFolders, ok, PINHOLE, rowsOf, writeCameras, writeTable } from './support.js';

inEmptyFolders();
const projected = async (line) => rowsOf(await ok(`project ${line} -o -`));
/** x, y and w of the first row. */
async function placeOf(line) {
  const [[, x, y, , w]] = await projected(line);
  return [x, y, w].map((value) => Number(value.toFixed(3)));
}

test('--eye takes negative numbers, and --up turns the camera', async () => {
  writeTable('p.csv', 'x,y,z', ['-1,-2,1']);
  const view = 'p.csv --eye -3,-2,0 --target -1,-2,0 --fov 90 --size 200x100';
  expect(await placeOf(view)).toEqual([100, 25, 2]);
  expect(await placeOf(`${view} --up y`)).toEqual([125, 50, 2]);
  expect(await placeOf('p.csv --eye=-1,-7,1 --size 200x100')).toEqual([100, 50, 5]);
});

test.each(['800x400', '300x900'])('the default view of %s frames a survey, whatever its strays', async (size) => {
  const grid = Array.from({ length: 6400 }, (_, i) => `${500000 + (i % 80)},${5400000 + Math.floor(i / 80)},${i % 7}`);
  writeTable('p.csv', 'x,y,z', [...grid, '0,0,0', 'nan,0,0', '500000,5400000,90000']);
  const rows = (await projected(`p.csv --size ${size}`)).filter(([index]) => index < 6400);
  expect(rows.length).toBe(6400);
  const span = (column) => Math.max(...rows.map((row) => row[column])) - Math.min(...rows.map((row) => row[column]));
  const [width, height] = size.split('x');
  expect(Math.max(span(1) / width, span(2) / height)).toBeGreaterThan(0.75);
});

test('a framed view can be turned, cut and saved', async () => {
  writeTable('p.csv', 'x,y,z', ['0,0,0', '10,0,0', '0,10,0', '0,0,4']);
  const top = 'p.csv --azimuth 0 --elevation 90 --size 100x100';
  const [origin, east, north, high] = await projected(top);
  expect([east[2] - origin[2], north[1] - origin[1], origin[4] - high[4]]).toEqual(
    [0, 0, 4].map((n) => expect.closeTo(n, 3)),
  );
  expect([east[1] > origin[1], north[2] < origin[2]]).toEqual([true, true]);
  const cut = await projected(`${top} --near ${high[4] - 2} --far ${high[4] + 2}`);
  expect(cut.map(([index, , , depth]) => [index, depth])).toEqual([
    [3, expect.closeTo((high[4] + 2) / (2 * high[4]), 4)],
  ]);
  await ok(`project ${top} -o v.camera.json`);
  expect(await projected('p.csv --camera v.camera.json')).toEqual([origin, east, north, high]);
});

test('a COLMAP model is found from either file or its folder, and its camera from the photo', async () => {
  writeTable('p.csv', 'x,y,z', ['1,0,5']);
  mkdirSync('model');
  writeFileSync('model/cameras.txt', '1 PINHOLE 64 48 50 50 32 24');
  writeFileSync('model/images.txt', '1 1 0 0 0 0 0 0 1 left\n\n2 1 0 0 0 -1 0 0 1 right.png\n\n');
  for (const camera of ['model', 'model/images.txt', 'model/cameras.txt --camera model/images.txt']) {
    expect(await placeOf(`p.csv --camera ${camera} --camera-name left`)).toEqual([41.5, 23.5, 5]);
  }
  const half = encode({ width: 32, height: 24, channels: 1, data: new Uint8Array(32 * 24) });
  for (const name of ['left.png', 'right.png', 'other.png']) writeFileSync(name, half);
  expect(await placeOf('p.csv --camera model --image left.png')).toEqual([20.5, 11.5, 5]);
  expect(await placeOf('p.csv --camera model --image right.png')).toEqual([15.5, 11.5, 5]);
  expect((await clipspace('project p.csv --camera model --image other.png -o -')).stderr).toContain(
    'one of "left", "right.png" (see --camera-name)',
  );
});

test.each([
  ['0,0,-5', 'behind the camera'],
  ['0,0,0.05', 'before the near plane'],
  ['0,0,500', 'beyond the far plane'],
  ['-9,0,1', 'outside the left plane'],
  ['0,-9,1', 'outside the top plane'],
  ['0,9,1', 'outside the bottom plane'],
  ['nan,0,1', 'not finite'],
])('when nothing is visible, most points at %s are said to be %s', async (most, place) => {
  writeCameras('c.json', PINHOLE);
  writeTable('p.csv', 'x,y,z', ['9,0,1', most, most]);
  const { code, stdout, stderr } = await clipspace('project p.csv --camera c.json --far 100 -o -');
  expect([code, stdout]).toEqual([0, 'index,x,y,depth,w\n']);
  expect(stderr).toContain(`nothing is visible: 2 of the 3 points in p.csv are ${place}`);
});

test.each(['.png', '.depth.png', '.ply --drop-hidden'])(
  'a file with no finite point gives an empty %s',
  async (out) => {
    writeTable('p.csv', 'x,y,z', ['nan,0,1']);
    const { code, stderr } = await clipspace(`project p.csv --size 32x32 -o out${out}`);
    expect([code, stderr]).toEqual([0, expect.stringContaining('not finite')]);
  },
);

test('a rectified camera is told of once, until --rectified takes it', async () => {
  writeTable('p.csv', 'x,y,z', ['1,0,5']);
  const raw = 'width: 640\nheight: 480\nK: [500, 0, 320, 0, 500, 240, 0, 0, 1]\nD: []\n';
  writeFileSync('ros.yaml', `${raw}P: [450, 0, 330, -45, 0, 450, 240, 0, 0, 0, 1, 0]`);
  const said = async (flag) => (await clipspace(`project p.csv --camera ros.yaml ${flag}-o -`)).stderr;
  expect((await said('')).match(/also holds a rectified camera.*give --rectified/g)).toHaveLength(1);
  expect(await said('--rectified ')).not.toContain('rectified');
  expect(await placeOf('p.csv --camera ros.yaml --rectified')).toEqual([411, 240, 5]);
  writeFileSync('ros.yaml', raw);
  expect(await said('--rectified ')).toMatch(/no rectified form.*\(see --rectified\)/);
});
