import type { View } from '../../core/types.js';
import { checkView } from '../../core/view.js';

/** As a share of the picture's longer side. */
const MARGIN = 1 / 16;

/**
 * The view with a margin all round, and every point at the same pixel. Without one, what lies just outside a picture
 * is missing from the ring of points that would hide those at its edge.
 */
export function withMargin(view: View): View {
  const { x, y, width, height, matrix } = checkView(view);
  const margin = Math.ceil(MARGIN * Math.max(width, height));
  const viewport = {
    ...view.viewport,
    x: x - margin,
    y: y - margin,
    width: width + 2 * margin,
    height: height + 2 * margin,
  };
  const scales = [width / viewport.width, height / viewport.height, 1, 1];
  const wider = { ...view, viewport, matrix: matrix.map((value, i) => value * scales[i % 4]) };
  // A lens that sees to a right angle has another kind of depth, and a panorama no outside.
  return view.lens && view.lens.model !== 'brown-conrady' ? view : wider;
}
