// What a visitor can do to the demo, by real input events, and what they can see of it.
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect } from 'vitest';

export const red = (r, g, b) => r > 100 && r > 3 * g && r > 3 * b;
export const green = (r, g, b) => red(g, r, b);
export const blue = (r, g, b) => red(b, g, r);

function pictureOf(png) {
  const { data, width, height, channels } = decode(png);
  const at = (i) => data.subarray(channels * i, channels * i + 3);
  // Clear of the figures, the hints and the focus ring.
  const pixels = Array.from({ length: width * (height - 160) }, (_, i) => i + 80 * width).filter(
    (i) => (i + 4) % width >= 8,
  );
  return {
    width,
    height,
    /** The number, middle and bounds of the pixels that pass `test(r, g, b, x, y)`. */
    find(test) {
      const found = { count: 0, x: 0, y: 0, left: width, right: 0, top: height, bottom: 0 };
      for (let y = 0, i = 0; y < height; y++) {
        for (let x = 0; x < width; x++, i += channels) {
          if (!test(data[i], data[i + 1], data[i + 2], x, y)) continue;
          found.count++;
          found.x += (x - found.x) / found.count;
          found.y += (y - found.y) / found.count;
          found.left = Math.min(found.left, x);
          found.right = Math.max(found.right, x);
          found.top = Math.min(found.top, y);
          found.bottom = y;
        }
      }
      return { ...found, width: found.right - found.left, height: found.bottom - found.top };
    },
    at,
    /** The share of pixels that plainly differ. */
    difference: (other) =>
      pixels.filter((i) => at(i).some((value, c) => Math.abs(value - other.at(i)[c]) > 24)).length / pixels.length,
  };
}

export async function visitorOf(page, folder) {
  const session = await page.createCDPSession();
  await session.send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath: folder });
  const complaints = [];
  const requests = [];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(String(error)));
  page.on('request', (request) => requests.push(request.url()));
  page.setDefaultTimeout(60_000);

  const text = (selector) => page.$eval(selector, (element) => element.textContent);
  const entries = (selector) =>
    page.$$eval(`${selector} > div`, (rows) =>
      Object.fromEntries(rows.map((row) => [...row.children].map((cell) => cell.textContent))),
    );
  const settle = async () => {
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
    await page.waitForFunction(() => document.querySelector('.surface')?.ariaBusy !== 'true', { polling: 20 });
  };
  const click = async (selector) => {
    await page.click(selector);
    await settle();
  };
  const save = (files) =>
    Object.entries(files).map(([name, content]) => {
      writeFileSync(join(folder, name), content);
      return join(folder, name);
    });
  const box = () => page.$eval('.surface', (element) => element.getBoundingClientRect().toJSON());

  return {
    page,
    complaints,
    requests,
    text,
    entries,
    settle,
    click,
    box,
    async figure(name) {
      return Number.parseInt((await entries('.figures'))[name].replaceAll(',', ''), 10);
    },
    async see() {
      await settle();
      const { x, y, width, height } = await box();
      return pictureOf(
        await page.screenshot({ clip: { x, y, width, height }, captureBeyondViewport: false, optimizeForSpeed: true }),
      );
    },
    async drop(files) {
      const data = { items: [], files: save(files), dragOperationsMask: 1 };
      for (const type of ['dragEnter', 'dragOver', 'drop'])
        await session.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data });
      await settle();
    },
    async pick(selector, files) {
      const [chooser] = await Promise.all([page.waitForFileChooser(), page.click(selector)]);
      await chooser.accept(save(files));
      await settle();
    },
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
    async drag([x, y], [toX, toY], button = 'left') {
      await page.mouse.move(x, y);
      await page.mouse.down({ button });
      await page.mouse.move(toX, toY, { steps: 2 });
      await page.mouse.up({ button });
      // Off the stage, so that no tip covers it.
      await page.mouse.move(1, 1);
    },
    /** Each step is the place of every finger. */
    async touch(...steps) {
      for (const [i, fingers] of [...steps, []].entries()) {
        const type = i === 0 ? 'touchStart' : fingers.length ? 'touchMove' : 'touchEnd';
        await session.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: fingers.map(([x, y], id) => ({ x, y, id })),
        });
      }
    },
    async download(label, name) {
      const file = join(folder, name);
      rmSync(file, { force: true });
      await page.click(`button::-p-text(${label})`);
      // Chrome holds the name with an empty file, and then moves the download onto it.
      await expect
        .poll(() => statSync(file, { throwIfNoEntry: false })?.size ?? 0, { timeout: 60_000 })
        .toBeGreaterThan(0);
      const content = readFileSync(file);
      rmSync(file);
      return content;
    },
  };
}
