import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { readGeometry, readLasMetadata } from '../../src/io/index.js';
import { lasRecord, ok } from '../cli/support.js';
import { floorNodes, makeCopc } from '../io/make-copc.js';
import { makeLas, makeLaz, vlr } from '../io/make-las.js';
import { allowRelaxedSimd } from '../support/engines.js';
import { SURVEY } from './files.js';
import { blue, red } from './visitor.js';

/** The most points of a COPC file that the page is told to hold. */
export const HELD = 500;

/** In millimetres from `SURVEY`: green ground of class 2, a red roof of class 6, and two lone points of class 1. */
const SITE = [
  ...Array.from({ length: 6400 }, (_, i) => {
    const [x, y] = [i % 80, Math.floor(i / 80)];
    const roof = x >= 30 && x < 50 && y >= 30 && y < 50;
    return {
      xyz: [251 * x, 251 * y, roof ? 2003 : 0],
      kind: roof ? 6 : 2,
      color: roof ? [65535, 0, 0] : [0, 65535, 0],
    };
  }),
  { xyz: [1001, 18_001, 3001], kind: 1, color: [0, 0, 65535] },
  { xyz: [13_001, 23_001, 3002], kind: 1, color: [65535, 65535, 0] },
];
const placeOf = ({ xyz }) => xyz.map((value, axis) => SURVEY[axis] + value * 0.001);
const yellow = (r, g, b) => r > 100 && g > 100 && 3 * b < r && Math.abs(r - g) < 10;
const magenta = (r, g, b) => r > 100 && b > 100 && 3 * g < r;

function las(points) {
  const records = points.map(({ kind, ...fields }) => lasRecord(2, fields).fill(kind, 15, 16));
  const vlrs = [vlr('LASF_Projection', 2112, Buffer.from('LOCAL_CS["site"]\0'))];
  return makeLas({ format: 2, records, scale: [0.001, 0.001, 0.001], offset: SURVEY, vlrs });
}
const TILES = { 'south.las': las(SITE.slice(0, 3200)), "it's north.las": las(SITE.slice(3200)) };

/** The pixel of a point and its distance, by the saved camera's matrix. */
function seenBy(json, point) {
  const [{ matrix, viewport }] = JSON.parse(json).cameras;
  const [x, y, , w] = [0, 1, 2, 3].map((row) =>
    [...point, 1].reduce((sum, at, i) => sum + at * matrix[4 * i + row], 0),
  );
  return [((1 + x / w) * viewport.width) / 2, ((1 - y / w) * viewport.height) / 2, w];
}

const TRIANGLE = [
  [130, 290],
  [250, 150],
  [360, 330],
];
const inTriangle = ([x, y]) =>
  TRIANGLE.every(([ax, ay], i) => {
    const [bx, by] = TRIANGLE[(i + 1) % 3];
    return (bx - ax) * (y - ay) - (by - ay) * (x - ax) > 0;
  });

/** The tests run in order, on one page. Only what draws differs between back ends, so the rest runs without WebGPU. */
export function toolTests(visitor, webgpu, folder) {
  const camera = (name = 'south') => visitor().download('Camera', `${name}.camera.json`);
  const moveTo = async ([x, y]) => {
    const box = await visitor().box();
    await visitor().page.mouse.move(box.x + x, box.y + y);
  };
  const lasso = async () => {
    const { page, click, settle } = visitor();
    await click('[value=lasso]');
    await moveTo(TRIANGLE[0]);
    await page.mouse.down();
    for (const corner of TRIANGLE.slice(1)) await moveTo(corner);
    await page.mouse.up();
    await page.mouse.move(1, 1);
    await settle();
  };
  const toggle = (name) => visitor().click(`[name="${name}"]`);
  const setSide = async (name, value) => {
    await visitor().page.type(`[name="${name}"]`, `${value}\n`);
    await visitor().settle();
  };

  test('a class can be hidden, and a section box cuts', async () => {
    const { drop, see, figure, click, page } = visitor();
    await drop(TILES);
    expect((await see()).find(red).count).toBeGreaterThan(500);
    await toggle('6 Building');
    expect((await see()).find(red).count).toBe(0);
    expect(await figure('In view')).toBe(SITE.length - 400);
    await click('summary');
    await setSide('x to', SURVEY[0] + 10);
    expect(await figure('In view')).toBe(SITE.filter(({ xyz, kind }) => kind !== 6 && xyz[0] < 10_000).length);
    expect(await visitor().text('.panel')).toContain(webgpu ? 'Frames stay on the device' : 'runs on WebAssembly');
    expect(await page.$eval('.marks .box', (path) => path.getAttribute('d').match(/M/g).length)).toBeGreaterThan(8);
  });

  if (webgpu) return;
  test('the command on the page makes the saved picture from the saved camera', async () => {
    const { page, text, download, settle } = visitor();
    await page.select('select', 'height');
    await settle();
    writeFileSync(join(folder, 'south.camera.json'), await camera());
    const saved = decode(await download('Picture', 'south-view.png'));
    const flags = '--camera south.camera.json --color-by height --hide-classes 6 -o south-view.png';
    expect(await text('.command')).toBe(`clipspace project south.las 'it'\\''s north.las' ${flags}`);
    // The page fuses its multiplies and adds, so the command must too for the same last bit.
    allowRelaxedSimd();
    const made = async (line) => {
      const words = ['project', ...Object.keys(TILES), ...line.split(' '), '-q'];
      await ok(words.map((word) => (word.includes('.') ? join(folder, word) : word)));
      return Buffer.from(decode(readFileSync(join(folder, 'south-view.png'))).data);
    };
    expect((await made(flags)).equals(saved.data)).toBe(true);
    expect((await made(flags.replace(' --hide-classes 6', ''))).equals(saved.data)).toBe(false);
    const json = JSON.parse(readFileSync(join(folder, 'south.camera.json'), 'utf8'));
    expect(json.cameras[0].clipPlanes).toEqual([[-1, 0, 0, SURVEY[0] + 10]]);
  });

  test('a lasso exports the points in it that are shown, as the files have them', async () => {
    const { see, entries, download, click } = visitor();
    const json = await camera();
    await lasso();
    const inside = SITE.filter((point) => inTriangle(seenBy(json, placeOf(point))));
    const wanted = inside.filter(({ xyz, kind }) => kind !== 6 && xyz[0] < 10_000);
    expect(wanted.length).toBeGreaterThan(100);
    expect((await entries('.facts')).Selected).toBe(wanted.length.toLocaleString('en-US'));
    expect((await see()).find(magenta).count).toBeGreaterThan(wanted.length);
    // The selection outlives its view.
    await visitor().drag([320, 250], [200, 250]);
    for (const format of ['las', 'ply']) {
      const file = await download(format.toUpperCase(), `south-selection.${format}`);
      const { positions, attributes } = await readGeometry(file);
      expect([...positions]).toEqual(wanted.flatMap(placeOf));
      expect([...attributes.classification]).toEqual(wanted.map(({ kind }) => kind));
      expect(attributes.intensity[0]).toBe(51234);
      if (format === 'las') expect((await readLasMetadata(file)).records).toHaveLength(1);
    }
    await toggle('6 Building');
    await click('button::-p-text(Remove the box)');
    expect((await entries('.facts')).Selected).toBe(inside.length.toLocaleString('en-US'));
  });

  test('two clicks measure between the points of the file, to the millimetre', async () => {
    const { page, drop, see, click, entries, settle } = visitor();
    await drop(TILES);
    const picture = await see();
    await click('[value=measure]');
    for (const { x, y } of [blue, yellow].map(picture.find)) {
      await moveTo([x, y]);
      await page.mouse.down();
      await page.mouse.up();
      await settle();
    }
    expect(await entries('.facts')).toEqual({
      From: '500001.001, 5400018.001, 303.001',
      To: '500013.001, 5400023.001, 303.002',
      Distance: '13',
      Horizontal: '13',
      Rise: '0.001',
    });
    const line = await page.$eval('.marks .span', (path) =>
      path
        .getAttribute('d')
        .match(/[\d.]+/g)
        .map(Number),
    );
    const spots = [blue, yellow].map(picture.find).flatMap(({ x, y }) => [x, y]);
    expect(line).toEqual(spots.map((at) => expect.closeTo(at, -0.6)));
    await click('button::-p-text(Clear)');
  });

  test('the wheel closes in on what is under the pointer, and stops short of it', async () => {
    const { page, settle } = visitor();
    const target = placeOf(SITE.at(-2));
    const [x, y, start] = seenBy(await camera(), target);
    const roof = placeOf(SITE[40 * 80 + 40]);
    const wheel = async (at, steps, deltaY) => {
      await moveTo(at);
      // The browser takes a wheel's step before the page has it, and may merge steps.
      await page.evaluate(() => {
        globalThis.turned = 0;
        document.onwheel = (event) => {
          globalThis.turned += event.deltaY;
        };
      });
      for (let i = 0; i < steps; i++) await page.mouse.wheel({ deltaY });
      await page.waitForFunction((all) => Math.abs(globalThis.turned - all) < 1, { polling: 20 }, steps * deltaY);
      await settle();
      return camera();
    };
    const closer = seenBy(await wheel([x, y], 2, -500 * Math.LN2), target);
    expect(Math.hypot(closer[0] - x, closer[1] - y)).toBeLessThan(4);
    expect(closer[2] / start).toBeCloseTo(0.25, 2);

    await page.click('.reset');
    await settle();
    const [{ matrix }] = JSON.parse(await wheel(seenBy(await camera(), roof), 24, -200)).cameras;
    // The eye is where clip x, y and w are 0.
    const rows = (columns) => [0, 1, 3].map((row) => columns.map((column) => matrix[4 * column + row]));
    const det = ([a, b, c]) =>
      a.reduce((sum, v, i) => sum + v * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0);
    const above = -det(rows([0, 1, 3])) / det(rows([0, 1, 2])) - roof[2];
    expect(above).toBeGreaterThan(0);
    expect(above).toBeLessThan(0.5);
  });

  /** Every text that the figures show while `act` runs. */
  const figuresDuring = async (act) => {
    const { page, settle } = visitor();
    const seen = await page.evaluateHandle(() => {
      const [figures, texts] = [document.querySelector('.figures'), []];
      new MutationObserver(() => texts.push(figures.textContent)).observe(figures, { childList: true });
      return texts;
    });
    await act();
    // A zoom first picks what to close in on, and the page is not busy meanwhile.
    await page.waitForFunction((texts) => texts.length > 0, { polling: 20 }, seen);
    await settle();
    return seen.jsonValue();
  };

  test('large tiles are shown in part and then whole, and a damaged one is named', async () => {
    const { drop, text, figure } = visitor();
    const shown = await figuresDuring(() => drop(TILES));
    expect(shown[0]).toMatch(/^Points6,402Loaded4\d /);
    expect(shown.at(-1)).not.toContain('Loaded');
    expect(await figure('In view')).toBe(SITE.length);

    const records = Array.from({ length: 4 }, (_, i) => lasRecord(6, { xyz: [i, i % 2, 0] }));
    await drop({ ...TILES, 'cut.laz': makeLaz({ format: 6, records, repeat: 100 }).subarray(0, -60) });
    expect(await text('[role=alert]')).toMatch(/^cut\.laz, byte .* ends after 300/);
    expect(await figure('Points')).toBe(SITE.length);
  });

  test('a moving camera draws under a budget, and one at rest draws every point', async () => {
    const { drop, page, press, figure } = visitor();
    const count = 2_100_000;
    const sweep = Float32Array.from({ length: 4 * count }, (_, i) => [(i >> 2) % 1500, i / 6000, 0, 0][i % 4] / 30);
    await drop({ 'field.bin': new Uint8Array(sweep.buffer) });
    await page.focus('.surface');
    const shown = await figuresDuring(() => press('-'));
    expect(shown[0]).toMatch(/Draftup to/);
    expect(shown.at(-1)).not.toContain('Draft');
    expect(await figure('In view')).toBe(count);
  });

  test('a COPC file is held in part, refines for the view, and exports every point', async () => {
    const { page, drop, text, figure, download, press, settle, entries } = visitor();
    const file = makeCopc(floorNodes(4), { pageLevel: 2 });
    const { positions } = await readGeometry(file);
    const all = Array.from({ length: positions.length / 3 }, (_, i) => [...positions.subarray(3 * i, 3 * i + 3)]);
    await drop({ 'big.copc.laz': file });
    expect(await figure('Points')).toBe(all.length);
    expect(await figure('Loaded')).toBeLessThanOrEqual(HELD);
    expect(await figure('Loaded')).toBeGreaterThan(HELD - 5);
    expect(await text('.part')).toMatch(/^Not all points in view/);

    const json = await camera('big.copc');
    await lasso();
    const wanted = all.filter((point) => inTriangle(seenBy(json, point)));
    expect(Number((await entries('.facts'))['Selected, of the loaded points'])).toBeLessThan(wanted.length);
    expect([...(await readGeometry(await download('LAS', 'big.copc-selection.las'))).positions]).toEqual(wanted.flat());

    await page.focus('.surface');
    await press('Escape', ...Array(9).fill('+'));
    await settle();
    expect(await text('.part')).toMatch(/^Every point in view/);
    const [close, { width, height }] = [await camera('big.copc'), await visitor().box()];
    const seen = all
      .map((point) => seenBy(close, point))
      .filter(([x, y, w]) => w > 0 && x > 0 && x < width && y > 0 && y < height);
    expect(seen.length).toBeGreaterThan(10);
    expect(await figure('In view')).toBe(seen.length);
    expect(await figure('Loaded')).toBeLessThanOrEqual(HELD);

    await drop({ 'small.copc.laz': makeCopc(floorNodes(3)) });
    expect(await entries('.figures')).not.toHaveProperty('Loaded');
    expect(await figure('In view')).toBe(await figure('Points'));
  });
}
