import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { withPage } from '../../scripts/chrome.js';
import { lasRecord } from '../cli/support.js';
import { makeLas } from '../io/make-las.js';

declare const entry: typeof import('./picture.js');

const WORKER = `
import { pictureOf } from '/entry.js';
onmessage = ({ data }) => pictureOf(data).then((png) => postMessage(png), reportError);`;

async function inWorker(base64) {
  const file = new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]);
  const png = await new Promise<Blob>((resolve, reject) => {
    const worker = new Worker('/worker.js', { type: 'module' });
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message ?? 'the worker did not load'));
    worker.postMessage(file);
  });
  const pngs = [png, await entry.pictureOf(file)];
  return Promise.all(pngs.map(async (each) => [...new Uint8Array(await each.arrayBuffer())]));
}

test('a Web Worker turns a Blob of LAS or LAZ into the picture that the page makes', () =>
  withPage(
    'test/chrome/picture.ts',
    async (page) => {
      // Over two blocks of the reader.
      const records = Array.from({ length: 90_000 }, (_, i) =>
        lasRecord(2, { xyz: [i % 300, Math.floor(i / 300), i % 7], color: [65_535, 200 * (i % 300), 0] }),
      );
      for (const file of [makeLas({ format: 2, records }), readFileSync('test/io/grid.laz')]) {
        const [png, expected] = await page.evaluate(inWorker, file.toString('base64'));
        const { data } = decode(Uint8Array.from(png), { checkCrc: true });
        // The sky is nowhere so bright.
        expect(data.filter((value, at) => at % 4 < 3 && value > 100).length).toBeGreaterThan(500);
        expect(png).toEqual(expected);
      }
    },
    { routes: { '/worker.js': WORKER } },
  ));
