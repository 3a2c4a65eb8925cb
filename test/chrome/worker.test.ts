import { expect, test } from 'vitest';
import { withPage } from '../../scripts/chrome.js';

const WORKER = `
import { check } from '/entry.js';
onmessage = ({ data }) => check(data).then(
  (result) => postMessage({ ...result, scope: self.constructor.name }),
  (error) => postMessage({ error: String(error) }),
);`;

function inWorker(job) {
  return new Promise((resolve, reject) => {
    const worker = new Worker('/worker.js', { type: 'module' });
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message ?? 'the worker did not load'));
    worker.postMessage(job);
  });
}

test('the engine runs in a Web Worker on webgpu and on wasm', () =>
  withPage(
    'test/chrome/page.ts',
    async (page) => {
      const count = 100_001;
      for (const backend of ['webgpu', 'wasm']) {
        const result = await page.evaluate(inWorker, { backend, count, centre: [0, 0, 0] });
        expect(result.error).toBeUndefined();
        expect(result).toMatchObject({
          scope: 'DedicatedWorkerGlobalScope',
          backend,
          comparison: { ok: true, checked: count, messages: [] },
        });
        expect(result.visible).toBeGreaterThan(0.1 * count);
      }
    },
    { routes: { '/worker.js': WORKER } },
  ));
