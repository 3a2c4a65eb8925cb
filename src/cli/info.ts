import type { CloudSummary } from '../cloud/index.js';
import { grouped } from '../core/errors.js';
import { printable } from './terminal.js';

/** Without the digits that only binary rounding put there. */
function decimal(value: number): number {
  const digits = [6, 7, 8, 9].find((each) => Math.fround(Number(value.toPrecision(each))) === value);
  return Number(value.toPrecision(digits ?? 14));
}

export function formatInfo({ count, triangles, min, max, attributes, files = [] }: CloudSummary): string {
  const corner = (point: number[] | null): string => point?.map(decimal).join(', ') ?? 'none';
  const lines = {
    points: grouped(count),
    triangles: grouped(triangles),
    min: corner(min),
    max: corner(max),
    attributes: printable(attributes.join(', ')) || 'none',
  };
  const each = files.map(({ name, first, count }) => [
    'file',
    `${printable(name)}: ${grouped(count)} from index ${grouped(first)}`,
  ]);
  return [...Object.entries(lines), ...each].map(([label, text]) => label.padEnd(12) + text).join('\n');
}
