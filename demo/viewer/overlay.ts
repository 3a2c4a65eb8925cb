import { createEngine, type View } from 'clipspace';
import type { Box } from '../model/model.js';
import type { Stage } from '../ui/stage.js';
import { edgesOf } from './section-box.js';

const SVG = 'http://www.w3.org/2000/svg';

/** Lines over the picture: the section box, a measurement, and a lasso while it is drawn. */
export class Overlay {
  readonly #engine = createEngine({ backend: 'reference' });
  readonly #paths: Record<'box' | 'span' | 'ends' | 'lasso', SVGPathElement>;

  constructor(stage: Stage) {
    const svg = document.createElementNS(SVG, 'svg');
    svg.classList.add('marks');
    svg.ariaHidden = 'true';
    const [box, span, ends, lasso] = ['box', 'span', 'ends', 'lasso'].map((name) => {
      const path = svg.appendChild(document.createElementNS(SVG, 'path'));
      path.classList.add(name);
      return path;
    });
    this.#paths = { box, span, ends, lasso };
    stage.surface.after(svg);
  }

  /** `corners` is x, y, … in CSS pixels. */
  showLasso(corners: number[]): void {
    this.#paths.lasso.setAttribute('d', corners.length > 0 ? `M${corners.join(' ')}Z` : '');
  }

  async draw(view: View | undefined, bounds: Box, box: Box | undefined, ends: number[][]): Promise<void> {
    const segments = {
      box: box ? edgesOf(box, bounds) : [],
      span: ends.length === 2 ? ends.flat() : [],
      // A segment of no length is drawn as its round cap.
      ends: ends.flatMap((end) => [...end, ...end]),
    };
    for (const name of ['box', 'span', 'ends'] as const) {
      this.#paths[name].setAttribute('d', view ? await this.#pathOf(segments[name], view) : '');
    }
  }

  async #pathOf(segments: number[], view: View): Promise<string> {
    if (segments.length === 0) return '';
    const lines = { positions: Float64Array.from(segments) };
    const { count, screen } = await (await this.#engine).clipLines(lines, { ...view, clipPlanes: [] });
    const end = (row: number): string => `${screen[4 * row]} ${screen[4 * row + 1]}`;
    return Array.from({ length: count }, (_, i) => `M${end(2 * i)}L${end(2 * i + 1)}`).join('');
  }
}
