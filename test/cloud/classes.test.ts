import { expect, test } from 'vitest';
import { hideClasses } from '../../src/cloud/index.js';
import { clipspace, inEmptyFolders, ok, PINHOLE, rowsOf, writeCameras, writeTable } from '../cli/support.js';

inEmptyFolders();

test("hidden classes keep their indices, and the caller's arrays stay as they are", async () => {
  const positions = Float64Array.of(1, 2, 3, 4, 5, 6);
  const cloud = hideClasses({ positions, attributes: { classification: Uint8Array.of(7, 2) } }, [7]);
  const chunks = [];
  for await (const chunk of cloud.chunks('Reading', [])) chunks.push([...chunk.positions]);
  expect(chunks).toEqual([[NaN, 2, 3, 4, 5, 6]]);
  expect(positions[0]).toBe(1);
  expect(() => hideClasses({ positions, attributes: {} }, [7])).toThrow(/has no classification/);
  expect(() => hideClasses(cloud, ['7'])).toThrow(/^classes is/);
});

test('--hide-classes leaves out each class that it is given', async () => {
  writeTable('a.csv', 'x,y,z,classification', ['0,0,1,2', '0,0,2,7', '0,0,3,18', '0,0,4,6', '0,0,5,9']);
  writeCameras('c.json', PINHOLE);
  const line = 'project a.csv --camera c.json -q -o - --hide-classes';
  expect(rowsOf(await ok(`${line} 7,18 --hide-classes 9`)).map(([index]) => index)).toEqual([0, 3]);
  expect((await clipspace(`${line} noise`)).stderr).toMatch(/Expected whole numbers/);
});
