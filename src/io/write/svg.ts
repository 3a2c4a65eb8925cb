import { describe, object, whole } from '../../core/check.js';
import { invalid } from '../../core/errors.js';
import type { Primitives, View } from '../../core/types.js';
import { checkView } from '../../core/view.js';
import { concat, utf8 } from './bytes.js';
import { checkArray } from './rows.js';

export interface SvgOptions {
  /** The document's title. It is always text, never markup. */
  title?: string;
  /** The colour of the lines. Default `'black'`. */
  stroke?: string;
  /** The colour behind them, or `'none'`. Default `'white'`. */
  background?: string;
}

/** Two rows of `screen`. */
type Edge = [from: number, to: number];

/** XML parsers refuse very long attributes. */
const EDGES_PER_PATH = 4096;
/** How many edges are remembered, so that one shared by two triangles is written once. */
const REMEMBERED_EDGES = 2 ** 20;

/** Text for an element or an attribute. XML has no way to hold most control characters. */
function escaped(text: unknown, field: string): string {
  if (typeof text !== 'string') throw invalid(`${field} is ${describe(text)}; expected a string`);
  return text.replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`).replace(/[\p{Cc}\ufffe\uffff]/gu, ' ');
}

function cornersOf(primitives: Primitives): number {
  const count = whole(object(primitives, 'primitives').count, 'primitives.count');
  const { sources, screen, weights } = primitives;
  if (!weights) throw invalid('primitives has no weights; expected a result of clipLines or clipTriangles');
  const corners = weights.length === 4 * count ? 2 : 3;
  checkArray(sources, 'primitives.sources', ['Uint32Array'], count);
  checkArray(screen, 'primitives.screen', ['Float32Array'], 4 * corners * count);
  checkArray(weights, 'primitives.weights', ['Float32Array'], corners * corners * count);
  return corners;
}

function* segments({ count }: Primitives): Generator<Edge> {
  for (let i = 0; i < count; i++) yield [2 * i, 2 * i + 1];
}

/** What is left of each triangle, as an outline. Two pieces of a fan run along their diagonal in opposite ways. */
function* outlines({ count, sources, weights }: Primitives): Generator<Edge> {
  const same = (a: number, b: number): boolean =>
    weights[3 * a] === weights[3 * b] &&
    weights[3 * a + 1] === weights[3 * b + 1] &&
    weights[3 * a + 2] === weights[3 * b + 2];
  const outline: Edge[] = [];
  for (let piece = 0; piece < count; piece++) {
    const earlier = outline.length;
    for (let corner = 0; corner < 3; corner++) {
      const from = 3 * piece + corner;
      const to = 3 * piece + ((corner + 1) % 3);
      const twin = earlier ? outline.findIndex(([a, b]) => a < 3 * piece && same(a, to) && same(b, from)) : -1;
      if (twin < 0) outline.push([from, to]);
      else outline.splice(twin, 1);
    }
    if (sources[piece + 1] !== sources[piece]) yield* outline.splice(0);
  }
}

/** Path data for the edges, in pieces. `place` gives a row's coordinates. */
function* paths(edges: Iterable<Edge>, place: (row: number) => string): Generator<string> {
  const written = new Set<string>();
  let moves: string[] = [];
  for (const [from, to] of edges) {
    const [a, b] = [place(from), place(to)];
    const key = a < b ? `${a} ${b}` : `${b} ${a}`;
    if (a === b || written.has(key)) continue;
    if (written.size === REMEMBERED_EDGES) written.clear();
    written.add(key);
    if (moves.push(`M${a}L${b}`) < EDGES_PER_PATH) continue;
    yield moves.join('');
    moves = [];
  }
  if (moves.length > 0) yield moves.join('');
}

/**
 * A wireframe as SVG. `primitives` is what `clipLines`, `clipTriangles` or `wireframeOf` gave for `view`. The picture
 * is the viewport, with 0, 0 at its top left. A cut triangle is drawn as its outline.
 */
export async function writeSvg(
  primitives: Primitives,
  view: View,
  options: SvgOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const edges = cornersOf(primitives) === 2 ? segments(primitives) : outlines(primitives);
  const { x, y, width, height, topLeft } = checkView(view);
  const { title, stroke = 'black', background = 'white' } = object(options, 'options');
  const { screen } = primitives;
  const rounded = (value: number): number => Math.round(100 * value) / 100;
  const place = (row: number): string => {
    const fromOrigin = screen[4 * row + 1] - y;
    return `${rounded(screen[4 * row] - x)} ${rounded(topLeft ? fromOrigin : height - fromOrigin)}`;
  };

  const size = `width="${width}" height="${height}"`;
  const opening = [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${width} ${height}">`,
    ...(title === undefined ? [] : [`<title>${escaped(title, 'options.title')}</title>`]),
    `<rect ${size} fill="${escaped(background, 'options.background')}"/>`,
    `<g fill="none" stroke="${escaped(stroke, 'options.stroke')}" stroke-width="0.5" stroke-linecap="round">\n`,
  ];
  const body = Array.from(paths(edges, place), (data) => utf8(`<path d="${data}"/>\n`));
  return concat([utf8(opening.join('\n')), ...body, utf8('</g>\n</svg>\n')]);
}
