import { RAMP_CSS } from '../model/ramp.js';
import { h } from './dom.js';

/** The colour ramp, with what its two ends stand for. */
export function createLegend(): { element: HTMLElement; show(ends?: string[]): void } {
  const bar = h('div');
  bar.style.background = RAMP_CSS;
  const element = h('div', { className: 'legend muted', hidden: true });
  return {
    element,
    show(ends) {
      element.hidden = !ends;
      element.replaceChildren(bar, ...(ends ?? []).map((end) => h('span', {}, end)));
    },
  };
}
