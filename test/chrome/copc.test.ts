import { expect, onTestFinished, test } from 'vitest';
import { withPage } from '../../scripts/chrome.js';
import { readGeometry } from '../../src/io/index.js';
import { above, floorNodes, makeCopc, serve } from '../io/make-copc.js';

test('a page reads a view of COPC from another origin, through a cut reply, whatever headers are exposed', async () => {
  const nodes = floorNodes(3);
  const file = makeCopc(nodes);
  const { positions } = await readGeometry(file);
  const wanted = nodes.flatMap(({ count, key: [, x, y] }) => Array(3 * count).fill(x + y === 0));
  const expected = [...positions.filter((_, i) => wanted[i])];
  const visit = async (page) => {
    for (const exposed of ['Content-Range, ETag', '']) {
      const { url, close } = await serve(file, (reply, index) => {
        reply.headers['Access-Control-Expose-Headers'] = exposed;
        reply.cut = index === 1;
      });
      onTestFinished(close);
      expect(await page.evaluate((...given) => entry.read(...given), url.href, above(10, 10, 100))).toEqual(expected);
    }
  };
  await withPage('test/chrome/copc-page.ts', visit, { webgpu: false });
});
