import { colorRamp } from 'clipspace/cloud';
import { h } from './dom.js';

/** A scheme's ramp, with what its two ends stand for. */
export interface Legend {
  colorBy: string | undefined;
  ends: string[];
}

function gradientOf(colorBy: string | undefined): string {
  const ramp = colorRamp(colorBy);
  const stops = Array.from({ length: ramp.length / 3 }, (_, i) => `rgb(${ramp.subarray(3 * i, 3 * i + 3)})`);
  return `linear-gradient(to right, ${stops})`;
}

export function createLegend(): { element: HTMLElement; show(legend?: Legend): void } {
  const bar = h('div');
  const element = h('div', { className: 'legend muted', hidden: true });
  return {
    element,
    show(legend) {
      element.hidden = !legend;
      if (!legend) return;
      bar.style.background = gradientOf(legend.colorBy);
      element.replaceChildren(bar, ...legend.ends.map((end) => h('span', {}, end)));
    },
  };
}
