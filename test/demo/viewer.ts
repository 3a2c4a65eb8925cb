import { expect, test } from 'vitest';
import { generateScene } from '../../scripts/scene/scene.js';
import { lasRecord } from '../cli/support.js';
import { asGltf, dracoTetrahedron } from '../io/make-gltf.js';
import { makeLas } from '../io/make-las.js';
import { quads, SIDE, SQUARES, STEP, SURVEY, slivers, squares } from './files.js';
import { blue, green, red } from './visitor.js';

export const DENSITY = 0.003;
const POINTS = 3 * SIDE * SIDE;

/** The tests run in order, on one page. `others` adds tests that need the device, which the last one here loses. */
export function viewerTests(visitor, webgpu, others) {
  let home: unknown;

  test('the viewer opens on the valley, and says what draws it', async () => {
    const { see, figure, text, page, click, settle } = visitor();
    await settle();
    if (webgpu) {
      const software = await page.evaluate(async () => {
        const { info } = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
        return info.isFallbackAdapter || info.architecture === 'swiftshader';
      });
      expect(await page.$eval('[value=wasm]', (radio) => radio.checked)).toBe(software);
      await click('[value=webgpu]');
    }
    const picture = await see();
    expect(await figure('Points')).toBe(generateScene(DENSITY).positions.length / 3);
    expect(picture.find((r, g, b) => g > r + 15 && g > b + 15).count).toBeGreaterThan(3000);
    expect(await text('.panel')).toMatch(webgpu ? /Frames stay on the device/ : /not available.*runs on WebAssembly/);
    expect(await page.$eval('[value=webgpu]', (radio) => [radio.checked, radio.disabled])).toEqual([webgpu, !webgpu]);
    expect(await page.$eval('.surface canvas', (canvas) => canvas.getContext('2d') === null)).toBe(webgpu);
  });

  test('a dropped file looks the same at survey coordinates as at the origin, and its name is text', async () => {
    const { see, drop, text, figure, page } = visitor();
    await drop({ 'near.ply': squares([0, 0, 0]) });
    const near = await see();
    await drop({ '<img src=x>.ply': squares() });
    home = await see();
    expect(await text('.file')).toBe('<img src=x>.ply');
    expect(await page.$('main img')).toBe(null);
    expect([await figure('Points'), await figure('In view')]).toEqual([POINTS, POINTS]);
    const [top, right, left] = [red, green, blue].map(home.find);
    expect(Math.min(top.count, left.count, right.count)).toBeGreaterThan(3000);
    expect(top.y).toBeLessThan(Math.min(left.y, right.y));
    expect(left.x).toBeLessThan(right.x);
    expect(home.difference(near)).toBeLessThan(0.001);
  });

  test('hovering names the point under the pointer, to the millimetre', async () => {
    const { page, box, entries } = visitor();
    const [{ x, y }, spot] = [await box(), home.find(blue)];
    await page.mouse.move(x + spot.x, y + spot.y);
    await page.waitForSelector('.tip', { visible: true });
    const tip = await entries('.tip');
    const index = Number(tip.Point.replace(',', '')) - 2 * SIDE * SIDE;
    const [column, row] = [index % SIDE, Math.floor(index / SIDE)];
    expect(Math.hypot(column - SIDE / 2, row - SIDE / 2)).toBeLessThan(5);
    expect(Number(tip.x)).toBeCloseTo(SURVEY[0] + SQUARES[2].corner[0] + STEP * column, 4);
    expect(tip).toMatchObject({ y: '5400000.1', colour: '0, 0, 255', square: '2' });
    await page.mouse.move(1, 1);
    await page.waitForSelector('.tip', { hidden: true });
  });

  test('mouse, touch and keys orbit, pan and zoom', async () => {
    const { page, see, drag, touch, press } = visitor();
    const start = home.find(red);
    const redAfter = async (act) => {
      await act();
      const found = (await see()).find(red);
      await press('0');
      await visitor().settle();
      return found;
    };
    // Dragging to the left moves the eye to the right, from where the squares are seen more edge-on.
    expect((await redAfter(() => drag([320, 250], [200, 250]))).width).toBeLessThan(0.7 * start.width);
    expect((await redAfter(() => touch([[320, 250]], [[260, 250]], [[200, 250]]))).width).toBeLessThan(
      0.7 * start.width,
    );
    expect((await redAfter(() => press(...Array(5).fill('ArrowLeft')))).width).toBeLessThan(0.7 * start.width);
    expect((await redAfter(() => drag([200, 250], [140, 250], 'right'))).x - start.x).toBeCloseTo(-60, -1.3);
    const pinched = await redAfter(() =>
      touch(
        [
          [140, 250],
          [340, 250],
        ],
        [
          [190, 250],
          [290, 250],
        ],
      ),
    );
    expect(pinched.width / start.width).toBeCloseTo(0.5, 0.8);
    expect((await redAfter(() => press('-'))).width / start.width).toBeCloseTo(0.8, 0.8);
    await page.mouse.move(20, 300);
    expect((await redAfter(() => page.mouse.wheel({ deltaY: 350 }))).width / start.width).toBeCloseTo(0.5, 0.8);
    expect((await see()).find(red)).toEqual(start);
  });

  test('an idle page asks for no frame', async () => {
    const { page, settle } = visitor();
    await settle();
    const frames = await page.evaluate(async () => {
      const original = window.requestAnimationFrame;
      let count = 0;
      window.requestAnimationFrame = (callback) => ++count && original(callback);
      await new Promise((done) => setTimeout(done, 300));
      window.requestAnimationFrame = original;
      return count;
    });
    expect(frames).toBe(0);
  });

  test('colour goes by height, depth or an attribute', async () => {
    const { page, see, press, text } = visitor();
    const [top, front, back] = [red, green, blue].map(home.find);
    const warmth = (picture, { x, y }) => {
      const [r, , b] = picture.at(Math.round(y) * picture.width + Math.round(x));
      return r - b;
    };
    await page.focus('select');
    for (const [mode, legend, warm, cold] of [
      ['height', /^300.*300\.2/s, top, front],
      ['depth', /^nearfar$/, front, back],
      ['square', /^02$/, back, top],
    ]) {
      await page.select('select', mode);
      const picture = await see();
      expect(await text('.legend')).toMatch(legend);
      expect(warmth(picture, warm)).toBeGreaterThan(80);
      expect(warmth(picture, cold)).toBeLessThan(0);
    }
    await press('Home');
  });

  test('the back ends draw and count the same, and an export holds what is in view', async () => {
    const { page, see, click, press, figure, download } = visitor();
    await page.focus('.surface');
    await press('+', '+');
    const [first, visible] = [await see(), await figure('In view')];
    expect(visible).toBeGreaterThan(0);
    expect(visible).toBeLessThan(POINTS);
    await click(`[value=${webgpu ? 'wasm' : 'reference'}]`);
    expect((await see()).difference(first)).toBeLessThan(0.02);
    expect(await figure('In view')).toBe(visible);
    await click(`[value=${webgpu ? 'webgpu' : 'wasm'}]`);
    await visitor().drop({ 'plain.ply': squares() });
    await page.focus('.surface');
    await press('+', '+');
    await visitor().settle();
    const shown = await figure('In view');
    expect(shown).toBeLessThan(POINTS);
    const lines = String(await download('CSV', 'plain-visible.csv'))
      .trim()
      .split('\n');
    expect([lines[0], lines.length - 1]).toEqual(['index,x,y,depth,w', shown]);
    expect(String(await download('PLY', 'plain-visible.ply'))).toContain(`element vertex ${shown}\nproperty double x`);
  });

  test('a bad file gives a message, and the scene stays', async () => {
    const { drop, text, click, page, figure } = visitor();
    await drop({
      '<b>cut.ply': squares()
        .slice(0, 5000)
        .replace(/[^\n]*$/, ''),
    });
    expect(await text('[role=alert]')).toMatch(/^<b>cut\.ply.*promises 10,800 vertices/);
    expect(await figure('Points')).toBe(POINTS);
    await click('[role=alert] button');
    expect(await page.$('[role=alert]')).toBe(null);
  });

  test('several tiles are shown as one, and what cannot be joined is named', async () => {
    const { drop, text, see, figure, page } = visitor();
    const tiles = { 'west.ply': squares(), 'east.ply': squares([SURVEY[0] + 1, ...SURVEY.slice(1)]) };
    await drop(tiles);
    expect(await text('.file')).toBe('west.ply and 1 more');
    expect([await figure('Points'), await figure('In view')]).toEqual([2 * POINTS, 2 * POINTS]);
    const both = (await see()).find(red);
    expect(both.width).toBeGreaterThan(2 * both.height);
    expect(await page.$('.warning')).toBe(null);

    await drop({ ...tiles, 'bare.csv': `x,y,z\n${SURVEY}\n` });
    expect(await figure('Points')).toBe(2 * POINTS + 1);
    expect(await text('.warning')).toMatch(/^bare\.csv lacks attributes.*: color, square/);
    await drop({ ...tiles, 'quads.ply': quads() });
    expect(await text('[role=alert]')).toMatch(/^quads\.ply is a mesh and west\.ply a point cloud/);
    await drop({ 'a.ply': quads(), 'b.ply': slivers() });
    expect(await figure('Triangles')).toBe(4 + 2001);
    expect((await see()).find(green).count).toBeGreaterThan(1000);
  });

  test('a compressed glTF finds its buffer among the files dropped with it', async () => {
    const { drop, text, figure } = visitor();
    const parts = await dracoTetrahedron('MESH_EDGEBREAKER_ENCODING');
    const scene = { 'scene.gltf': asGltf(parts, 'data/mesh%201.bin') };
    await drop(scene);
    expect(await text('[role=alert]')).toContain('open mesh 1.bin together with this file');
    await drop({ 'mesh 1.bin': parts.binary, 'skin.png': 'unread', ...scene });
    expect(await figure('Triangles')).toBe(4);
    expect(await text('.warning')).toMatch(/^skin\.png is not used/);
  });

  test('what is said in reading a file is shown, until the next file', async () => {
    const { drop, text, figure, page } = visitor();
    const records = [0, 1, 2].map((x) => lasRecord(0, { xyz: [x, 0, 5], withheld: x === 1 }));
    await drop({ 'flags.las': makeLas({ records }) });
    expect(await text('.warning')).toMatch(/^flags\.las: 1 withheld point is left out/);
    expect([await figure('Points'), await figure('In view')]).toEqual([3, 2]);
    await drop({ 'total.csv': 'id,x,y,z\n1,1,1,1\n2,3,3,3\nTotal,4,4,4\n' });
    expect(await text('.warning')).toMatch(/^total\.csv/);
    await drop({ 'plain.ply': squares() });
    expect(await page.$('.warning')).toBe(null);
  });

  test('each camera has its own geometry', async () => {
    const { see, click } = visitor();
    await click('a[href="#cameras"]');
    const through = async (camera) => {
      await click(`[value=${camera}]`);
      return see();
    };
    // Green is nearer than blue, and as large.
    const nearOverFar = (picture) => picture.find(green).width / picture.find(blue).width;
    // From above, an upright square is a line.
    expect((await through('orthographic')).find(red).height).toBeLessThan(8);
    expect(nearOverFar(await through('axonometric'))).toBeCloseTo(1, 1);
    const front = (await through('oblique')).find(red);
    expect(front.width / front.height).toBeCloseTo(1, 1);
    expect(nearOverFar(await through('reverse'))).toBeLessThan(0.85);
    expect(nearOverFar(await through('perspective'))).toBeGreaterThan(1.15);

    const pair = await through('sideBySide');
    const half = pair.width / 2;
    const parallax = (color) => {
      const [left, right] = [0, 1].map((eye) =>
        pair.find((r, g, b, x) => color(r, g, b) && Math.floor(x / half) === eye),
      );
      expect(Math.min(left.count, right.count)).toBeGreaterThan(500);
      expect(Math.abs(left.y - right.y)).toBeLessThan(1);
      return right.x - half - left.x;
    };
    expect(parallax(green)).toBeLessThan(parallax(blue) - 1);

    const anaglyph = await through('anaglyph');
    expect(anaglyph.find(green).count + anaglyph.find(blue).count).toBe(0);
    for (const sign of [1, -1]) {
      expect(anaglyph.find((r, g, b) => sign * (r - g) > 60 && g === b).count).toBeGreaterThan(100);
    }
    await click('a[href="#viewer"]');
  });

  others();

  test('a picked mesh hides what is behind it, and is cut by the view', async () => {
    const { pick, see, figure, page, press, settle, download } = visitor();
    await pick('.primary', { 'quads.ply': quads() });
    const picture = await see();
    expect([await figure('Triangles'), await figure('In view')]).toEqual([4, 4]);
    const [front, back] = [green, red].map(picture.find);
    // The front quad has 0.16 of the back one's area, and is a little nearer.
    expect(front.count / (front.count + back.count)).toBeCloseTo(0.18, 1.2);
    await page.focus('.surface');
    await press('+', '+');
    await settle();
    expect(await figure('In view')).toBeGreaterThan(4);
    expect(String(await download('SVG', 'quads-visible.svg'))).toContain('<title>quads.ply</title>');
  });

  test('a mesh is drawn to its last triangle when cutting doubles it', async () => {
    const { page, drop, press, see, figure } = visitor();
    await drop({ 'slivers.ply': slivers() });
    await page.focus('.surface');
    await press('+', '+', '+', '+');
    expect((await see()).find(green).count).toBeGreaterThan(1000);
    expect(await figure('In view')).toBe(4001);
  });

  if (!webgpu) return;
  test('a lost device moves the page to wasm', async () => {
    const { page, press, see, text, entries } = visitor();
    await page.evaluate(() =>
      document.querySelector('.surface canvas').getContext('webgpu').getConfiguration().device.destroy(),
    );
    await press('-');
    await page.waitForSelector('.notice');
    expect((await see()).find(green).count).toBeGreaterThan(1000);
    expect(await text('.notice')).toMatch(/device was lost.*WebAssembly/);
    expect(await entries('.figures')).toHaveProperty('Clip');
  });
}
