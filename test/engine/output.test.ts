import { expect, test } from 'vitest';
import { Output } from '../../src/core/output.js';

/** Fills a result of `total` rows, 4,096 at a time, and gives the rows that it held at each growth and its room after. */
function growths(total: number, share: (rows: number) => number) {
  const output = new Output([{ name: 'rows', type: Uint16Array, width: 1 }], 1, undefined);
  const steps = [];
  for (; output.length < total; output.length += 4096) {
    const [before] = output.arrays;
    output.reserve(4096, share(output.length + 4096));
    if (output.arrays[0] !== before) steps.push({ copied: output.length, room: output.arrays[0].length });
  }
  return steps;
}

test.each([2 ** 20, 2 ** 23, 2 ** 25])('a steady result of %i rows has at most 2% of them copied', (total) => {
  const steps = growths(total, (rows) => rows / total);
  expect(steps.reduce((sum, { copied }) => sum + copied, 0)).toBeLessThanOrEqual(0.02 * total);
});

test('a dense start in a vast input reserves a small part of what it predicts', () => {
  const steps = growths(2 ** 16, (rows) => rows / 2 ** 29);
  expect(steps.at(-1).room).toBeLessThan(2 ** 23);
});
