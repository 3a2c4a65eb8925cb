import { expect, test } from 'vitest';
import { readCloud } from '../../src/cloud/index.js';
import { lasRecord } from '../cli/support.js';
import { makeLas } from '../io/make-las.js';

const las = makeLas({ records: [0, 1, 2].map((x) => lasRecord(0, { xyz: [x, 0, 5], withheld: x === 1 })) });

test.each([
  ['LAS bytes', () => las, {}, [false, true, false], ['a: 1 withheld point is left out']],
  ['a LAS stream', () => new Blob([las]).stream(), {}, [false, true, false], ['a: 1 withheld point is left out']],
  ['LAS with keepWithheld', () => las, { keepWithheld: true }, [false, false, false], []],
  ['a table with such a column', () => new Blob(['x,y,z,withheld\n1,2,3,1\n']), {}, [false], []],
])('readCloud and the withheld points of %s', async (_, source, options, gone, expected) => {
  const warnings = [];
  const { positions } = await readCloud(source(), { ...options, name: 'a', onWarning: (text) => warnings.push(text) });
  expect([...positions].filter((_, at) => at % 3 === 0).map(Number.isNaN)).toEqual(gone);
  expect(warnings).toEqual(expected);
});
