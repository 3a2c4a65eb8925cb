import { expect, test } from 'vitest';
import { withPage } from '../../scripts/chrome.js';

const PAGE = 'test/chrome/page.ts';
const check = (page, job) => page.evaluate((job) => entry.check(job), job);

function expectAgreement({ visible, inside, comparison }, count) {
  expect(comparison.messages).toEqual([]);
  expect(comparison.ok).toBe(true);
  expect(comparison.worstPixels).toBeLessThan(0.01);
  expect(visible).toBeGreaterThan(0.1 * count);
  expect(visible).toBeLessThan(0.9 * count);
  expect(Math.abs(inside - visible)).toBeLessThanOrEqual(comparison.borderline);
}

test.each(['webgpu', 'wasm'])('%s in Chrome agrees with the reference, near the origin and far from it', (backend) =>
  withPage(PAGE, async (page) => {
    const count = 300_001;
    for (const cloud of [{ centre: [0, 0, 0] }, { centre: [412_000, 5_163_000, 1_450], float64: true }]) {
      const result = await check(page, { backend, count, ...cloud });
      expect(result.backend).toBe(backend);
      expectAgreement(result, count);
    }
  }),
);

test.each([true, false])("'auto' projects on a strict page, asking no other origin (WebGPU: %s)", (webgpu) =>
  withPage(
    PAGE,
    async (page) => {
      // The policy would stop a request before the network saw it, so its reports are the evidence.
      await page.evaluate(() => {
        globalThis.blocked = [];
        new ReportingObserver((reports) => blocked.push(...reports.map((report) => report.body.blockedURL)), {
          types: ['csp-violation'],
          buffered: true,
        }).observe();
      });
      expectAgreement(await check(page, { backend: 'auto', count: 5000, centre: [0, 0, 0] }), 5000);

      // Shows that the policy is in force, and that its reports arrive.
      const emptyModule = [0, 97, 115, 109, 1, 0, 0, 0];
      await expect(page.evaluate((bytes) => WebAssembly.compile(new Uint8Array(bytes)), emptyModule)).rejects.toThrow(
        /Content Security/i,
      );
      await expect
        .poll(async () => [...new Set(await page.evaluate('blocked'))], { timeout: 10_000 })
        .toEqual(['wasm-eval']);
    },
    { webgpu, headers: { 'Content-Security-Policy': "default-src 'self'" } },
  ),
);

test.each([
  ['wasm', "default-src 'self' 'wasm-unsafe-eval'", /no adapter|no WebGPU/],
  ['reference', "default-src 'self'", /needs .*'wasm-unsafe-eval'/],
])("without an adapter, 'auto' takes %s under %s, and says why", async (backend, policy, reason) => {
  const result = await withPage(PAGE, (page) => check(page, { backend: 'auto', count: 5000, centre: [0, 0, 0] }), {
    webgpu: false,
    headers: { 'Content-Security-Policy': policy },
  });
  expect(result.backend).toBe(backend);
  expect(result.description).toMatch(reason);
  expectAgreement(result, 5000);
});

test("without an adapter, 'webgpu' is unavailable", async () => {
  const code = await withPage(
    PAGE,
    (page) => page.evaluate(() => entry.check({ backend: 'webgpu', count: 1, centre: [0, 0, 0] }).catch((e) => e.code)),
    { webgpu: false },
  );
  expect(code).toBe('unavailable');
});
