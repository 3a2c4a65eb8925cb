import { digits, formatHeading, quantity, throughput } from './format.js';
import type { Report } from './types.js';

const ROW = 20;
const MARGIN = 16;
/** A narrow chart has each name on a row of its own, above its bar. */
const LAYOUTS = {
  wide: { width: 880, barStart: 280, barWidth: 400, letters: 130 },
  narrow: { width: 380, barStart: MARGIN, barWidth: 170, letters: 52 },
};

function text(x: number, row: number, content: string, attributes = ''): string {
  const escaped = content.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<text x="${x}" y="${row * ROW + 14}"${attributes}>${escaped}</text>`;
}

/**
 * An SVG of every throughput, with a line across its quartiles. Each group has a scale of its own.
 * A page can recolour the parts by their classes.
 */
export function drawChart(report: Report, layout: keyof typeof LAYOUTS = 'wide'): string {
  const { width, barStart, barWidth, letters } = LAYOUTS[layout];
  const parts: string[] = [];
  let row = 1;
  const nameOf = (name: string): string =>
    layout === 'wide' ? text(barStart - 8, row, name, ' text-anchor="end"') : text(MARGIN, row++, name);
  const heading = formatHeading(report).match(new RegExp(`\\S.{0,${letters}}(?=\\s|$)`, 'g')) ?? [];
  for (const line of heading) parts.push(text(MARGIN, row++, line, ' class="note" fill="#555"'));
  for (const { title, measurements, problems } of report.groups) {
    const bars = measurements.flatMap(({ points, ...bar }) => (points ? [{ ...bar, points }] : []));
    if (bars.length + problems.length === 0) continue;
    parts.push(text(MARGIN, ++row, title, ' font-weight="bold"'));
    row++;
    const most = Math.max(...bars.map(({ points, low }) => throughput(points, low)));
    for (const { name, points, median, low, high } of bars) {
      const length = (ms: number): number => Math.round((barWidth * throughput(points, ms)) / most);
      const ours = /\b(wasm|webgpu|readGeometry)\b/.test(name);
      const paint = ours ? 'class="ours" fill="#2f7ed8"' : 'class="peer" fill="#b0b6bd"';
      const label = `${digits(throughput(points, median))} Mpoints/s, ${quantity(median, 'ms')}`;
      parts.push(
        nameOf(name),
        `<rect x="${barStart}" y="${row * ROW + 3}" width="${length(median)}" height="14" ${paint}/>`,
        `<path d="M${barStart + length(high)} ${row * ROW + 10}H${barStart + length(low)}" class="quartiles" stroke="#111"/>`,
        text(barStart + length(low) + 8, row++, label),
      );
    }
    for (const { name, kind } of problems) {
      parts.push(nameOf(name), text(barStart, row++, kind, ' class="problem" fill="#b00020"'));
    }
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${(row + 1) * ROW}" font-family="sans-serif" font-size="12" role="img">`,
    '<title>Throughput in millions of points a second; longer is faster</title>',
    '<rect width="100%" height="100%" class="paper" fill="#fff"/>',
    ...parts,
    '</svg>\n',
  ].join('\n');
}
