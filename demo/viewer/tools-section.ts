import type { UpAxis } from 'clipspace/camera';
import { button, choice, describe } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { count, decimal } from '../ui/format.js';
import { section } from '../ui/page.js';
import type { Viewer } from './viewer.js';

const LABELS = { orbit: 'Orbit', lasso: 'Lasso', measure: 'Measure' };
const HINTS = {
  orbit: '',
  lasso: 'Draw around points. Those behind them are selected too.',
  measure: 'Click two points. Lengths are in the file’s units.',
};

function measuresOf([from, to]: number[][], up: UpAxis): [string, string][] {
  if (!from) return [];
  const place = (point: number[]): string => point.map(decimal).join(', ');
  if (!to) return [['From', place(from)]];
  const [x, y, z] = to.map((value, axis) => value - from[axis]);
  const [level, rise] = up === 'z' ? [Math.hypot(x, y), z] : [Math.hypot(x, z), y];
  return [
    ['From', place(from)],
    ['To', place(to)],
    ['Distance', decimal(Math.hypot(level, rise))],
    ['Horizontal', decimal(level)],
    ['Rise', decimal(rise)],
  ];
}

export function toolsSection(viewer: Viewer): HTMLElement {
  const { tools } = viewer;
  const names = choice('Tool', LABELS, tools.tool, (tool) => tools.choose(tool));
  const hint = h('p', { className: 'muted' });
  const facts = h('dl', { className: 'facts', role: 'status' });
  const clear = button('Clear', () => tools.clear());
  viewer.watch(() => {
    names.set(tools.tool);
    hint.textContent = HINTS[tools.tool];
    hint.hidden = !hint.textContent;
    const term = viewer.refiner ? 'Selected, of the loaded points' : 'Selected';
    const selected: [string, string][] = tools.selection ? [[term, count(tools.selected)]] : [];
    describe(facts, [...selected, ...measuresOf(tools.ends, viewer.up)]);
    facts.hidden = clear.hidden = facts.childElementCount === 0;
  });
  return section('Tools', names.element, hint, facts, clear);
}
