import { expect, test } from 'vitest';
import { colmap, trio } from './files.js';

const amber = (r, g, b) => r > 120 && g > 0.6 * r && g < 0.72 * r && b < 0.25 * r;
const azure = (r, g, b) => b > 120 && r < 0.35 * b && g < 0.6 * b;
const vivid = (r, g, b) => Math.max(r, g, b) - Math.min(r, g, b) > 100;

export const CASES = 'project, float32';

/** The tests run in order, on one page. */
export function pageTests(visitor, webgpu) {
  test('the clipping view cuts the knot by the frustum that the sliders set', async () => {
    const { page, click, see, figure, press, drag } = visitor();
    await click('a[href="#clipping"]');
    const first = await see();
    const inside = await figure('Inside');
    expect(await figure('Cut')).toBeGreaterThan(50);
    expect(first.find(amber).count).toBeGreaterThan(200);
    expect(first.find((r, g, b) => r > 170 && g < 50 && b > 70 && b < 120).count).toBeGreaterThan(100);

    await page.focus('[aria-label="Field of view"]');
    await press('Home');
    const narrow = await see();
    expect(await figure('Inside')).toBeLessThan(inside / 10);
    expect(narrow.find(azure).count).toBeLessThan(first.find(azure).count / 5);

    // The widest frustum holds the whole knot.
    await press('End', 'Tab', 'Home', 'Tab', 'End');
    const wide = await see();
    expect([await figure('Inside'), await figure('Cut')]).toEqual([await figure('Triangles'), 0]);
    expect(wide.find(amber).count).toBe(0);
    await drag([200, 250], [320, 250]);
    expect((await see()).difference(wide)).toBeGreaterThan(0.05);
  });

  test('a scan lands on its photo: the example, then three dropped files', async () => {
    const { page, click, see, drop, text, figure, download } = visitor();
    await click('a[href="#photo"]');
    expect((await see()).find(vivid).count).toBeGreaterThan(1000);
    expect(await figure('In view')).toBeGreaterThan(5000);
    expect(await page.$('.warning')).toBe(null);

    const { 'black.png': photo, ...others } = trio();
    await drop(others);
    expect(await text('.panel .notice')).toBe('Now add the photo.');
    await drop({ 'broken.png': 'no picture' });
    expect(await text('[role=alert]')).toMatch(/^broken\.png.*expected PNG or JPEG/);
    await drop({ 'black.png': photo });
    const picture = await see();
    expect([await figure('Points'), await figure('In view')]).toEqual([2, 1]);
    const [frame, dot] = [picture.find((r, g, b) => r + g + b === 0), picture.find(vivid)];
    expect((100 * (dot.x - frame.left)) / frame.width).toBeCloseTo(70.5, 0);
    expect((50 * (dot.y - frame.top)) / frame.height).toBeCloseTo(15.5, 0);
    expect(String(await download('CSV', 'scan-visible.csv'))).toMatch(/\n0,70(\.0000\d*)?,15(\.0000\d*)?,/);
  });

  test('a photo gets the camera of its whole name, and a doubt is left to the visitor', async () => {
    const { page, see, drop, text, click, entries } = visitor();
    const { 'black.png': photo } = trio();
    const column = async () => {
      const picture = await see();
      const frame = picture.find((r, g, b) => r + g + b === 0);
      return (100 * (picture.find(vivid).x - frame.left)) / frame.width;
    };
    await drop({ ...colmap(), '11.png': photo });
    expect(await column()).toBeCloseTo(30.5, 0);
    await drop({ '1.png': photo, '11.png': photo });
    expect(await text('.warning')).toMatch(/^11\.png is not shown/);
    await click('.warning button');
    expect(await column()).toBeCloseTo(70.5, 0);

    await drop({ '111.png': photo });
    expect(await text('[role=alert]')).toMatch(/choose one of "1\.png", "11\.png"/);
    expect((await entries('.figures'))['In view']).toBe('No camera');
    await page.select('select', '11.png');
    expect(await column()).toBeCloseTo(30.5, 0);
  });

  test('the theme reaches the canvas, and a phone needs no sideways scrolling', async () => {
    const { page, click, see } = visitor();
    await click('a[href="#viewer"]');
    await page.focus('.surface');
    await page.keyboard.press('0');
    await page.setViewport({ width: 360, height: 700 });
    const corner = async () => (await see()).at(4 * 360 + 4)[1];
    expect(await corner()).toBeGreaterThan(200);
    await click('.theme');
    expect(await corner()).toBeLessThan(40);
    for (const name of ['viewer', 'cameras', 'clipping', 'instances', 'photo']) {
      await click(`a[href="#${name}"]`);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    }
  });

  test('the benchmark loads only on its page, validates, draws its chart and offers the JSON', async () => {
    const { page, requests, click, text, download } = visitor();
    const suite = () => requests.filter((url) => /benchmark-.*\.js$/.test(url));
    expect(suite()).toEqual([]);
    await Promise.all([page.waitForNavigation(), page.click('a[href^="benchmark.html"]')]);
    expect(suite()).toHaveLength(1);
    await visitor().drop({ 'scan.txt': '' });
    expect(await text('[role=status]')).toMatch(/takes no files.*scan\.txt/);
    await click('summary');
    expect(await text('details')).toContain('A call on 1,000 points');
    expect(await text('details')).not.toMatch(/in Node|The command/);

    await click('[value=small]');
    await page.click('.primary');
    await page.waitForFunction(() => document.querySelector('.primary').textContent === 'Run again', { polling: 50 });
    expect(await text('[role=status]')).toMatch(/^Every result was validated\. [01] of 1 targets met/);
    const names = [...(webgpu ? ['webgpu'] : []), 'wasm', 'bare loop'].sort();
    const widths = await page.$$eval('.narrow rect:not(.paper)', (bars) => bars.map((bar) => bar.width.baseVal.value));
    expect(widths).toHaveLength(names.length);
    expect(Math.max(...widths)).toBeGreaterThan(0);
    expect((await text('.results')).includes('Skipped')).toBe(!webgpu);
    const { settings, groups } = JSON.parse(String(await download('Save JSON', 'clipspace-bench.json')));
    expect(settings.points).toBe(65_536);
    // The others are the meter's figures, and their yardstick.
    const timed = groups.map(({ measurements }) => measurements.filter(({ points }) => points));
    expect(timed.map((each) => each.map(({ name }) => name).sort())).toEqual([names]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  test('the conformance check reports on this browser, in text to copy, and fails without WebGPU', async () => {
    const { page, click, text } = visitor();
    await click('.conformance button');
    await page.waitForSelector('.transcript');
    const report = await text('.transcript');
    expect(report.split('\n')[0]).toBe(
      `clipspace conformance: ${webgpu ? 'PASSED' : 'FAILED'}, on only the cases that start with "${CASES}"`,
    );
    expect(report).toMatch(/^Host: .*Chrome/m);
    expect(report).toMatch(webgpu ? /^WebGPU, hardware shape: 1 of 1 right$/m : /^Adapter: none$/m);
    expect(report).toMatch(/^WebAssembly: 1 of 1 right$/m);
    await page
      .browserContext()
      .overridePermissions(new URL(page.url()).origin, ['clipboard-read', 'clipboard-sanitized-write']);
    await click('.sheet button');
    await page.waitForFunction(() => document.querySelector('.sheet button').textContent === 'Copied');
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(report);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });
}
