import type { Engine, View } from '../../src/index.js';
import { subdivided } from './shapes.js';

/** Middle tones, which show on white and on black. */
export const Ink = { blue: '#2f81f7', orange: '#db6d28', grey: '#7d8590', faint: '#7d859066' } as const;

export const viewport = { width: 200, height: 150 };
const GAP = 12;
const CAPTION = 22;

export type Layer = [segments: number[], view: View, ink: string];
/** Layers by their panel's caption. */
export type Picture = Record<string, Layer[]>;

/** The ends of what the view shows of the segments, as x, y, x, y. */
async function onScreen(engine: Engine, segments: number[], view: View): Promise<number[][]> {
  const endsOf = (rows: Float32Array, i: number): number[] => [0, 1, 4, 5].map((at) => rows[8 * i + at]);
  if (!view.lens) {
    const { count, screen } = await engine.clipLines(Float64Array.from(segments), view);
    return Array.from({ length: count }, (_, i) => endsOf(screen, i));
  }
  // A lens takes points only. The panel trims what lies beside the image.
  const { count, positions, outcodes } = await engine.transform(Float64Array.from(subdivided(segments, 24)), view);
  return Array.from({ length: count / 2 }, (_, i) => i)
    .filter((i) => outcodes[2 * i] === 0 || outcodes[2 * i + 1] === 0)
    .map((i) => endsOf(positions, i));
}

function pathOf(segments: number[][]): string {
  let pen = '';
  const steps = segments.map((ends) => {
    const [from, to] = [0, 2].map((at) => `${+ends[at].toFixed(1)} ${+ends[at + 1].toFixed(1)}`);
    const step = from === pen ? ` ${to}` : `M${from} ${to}`;
    pen = to;
    return step;
  });
  return steps.join('');
}

/** The panels in rows of up to four, each framed and captioned. */
export async function draw(engine: Engine, picture: Picture): Promise<string> {
  const panels = Object.entries(picture);
  const columns = panels.length > 4 ? 3 : panels.length;
  const { width, height } = viewport;
  const [across, down] = [width + GAP, height + CAPTION + GAP];
  const size = [columns * across - GAP + 2, Math.ceil(panels.length / columns) * down - GAP + 2];
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${size[0]}" height="${size[1]}" viewBox="-1 -1 ${size.join(' ')}" fill="none" stroke-linecap="round" stroke-linejoin="round" font-family="sans-serif" font-size="13" text-anchor="middle">`,
    `<title>${Object.keys(picture).join('; ')}</title>`,
  ];
  for (const [i, [caption, layers]] of panels.entries()) {
    lines.push(`<g transform="translate(${(i % columns) * across} ${Math.floor(i / columns) * down})">`);
    lines.push(`<svg width="${width}" height="${height}">`);
    for (const [segments, view, ink] of layers) {
      const d = pathOf(await onScreen(engine, segments, view));
      if (d) lines.push(`<path stroke="${ink}" stroke-width="${ink === Ink.faint ? 1 : 1.5}" d="${d}"/>`);
    }
    lines.push('</svg>', `<rect width="${width}" height="${height}" stroke="${Ink.grey}"/>`);
    lines.push(`<text x="${width / 2}" y="${height + 17}" fill="${Ink.grey}">${caption}</text>`, '</g>');
  }
  return `${lines.join('\n')}\n</svg>\n`;
}
