import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withPage } from '../../scripts/chrome.js';

const WORKER = `
import { check } from '/entry.js';
onmessage = ({ data }) => check(data).then(postMessage, (error) => postMessage({ error: String(error) }));`;
const IN_PAGE = "(bytes) => import('/entry.js').then(({ check }) => check(bytes))";

function inWorker(bytes) {
  return new Promise((resolve) => {
    const worker = new Worker('/worker.js', { type: 'module' });
    worker.onmessage = ({ data }) => resolve(data);
    worker.postMessage(bytes);
  });
}

function forbidWorkers() {
  const meta = Object.assign(document.createElement('meta'), {
    httpEquiv: 'Content-Security-Policy',
    content: "worker-src 'none'",
  });
  document.head.append(meta);
}

test('LAZ is decoded on workers from a page and from a Worker, and without them where a policy forbids', () =>
  withPage(
    'test/chrome/laz-page.ts',
    async (page) => {
      const bytes = [...readFileSync('test/io/grid.laz')];
      const inPage = () => page.evaluate(`(${IN_PAGE})([${bytes}])`);
      for (const seen of [await inPage(), await page.evaluate(inWorker, bytes)]) {
        expect(seen).toMatchObject({ started: 1, errors: 0, total: 330_000, wrong: 0 });
        expect(seen.messages).toBeGreaterThan(1);
      }
      await page.evaluate(forbidWorkers);
      expect(await inPage()).toMatchObject({ messages: 0, total: 330_000, wrong: 0 });
    },
    { routes: { '/worker.js': WORKER } },
  ));
