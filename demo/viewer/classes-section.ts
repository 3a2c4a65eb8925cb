import { classesOf, nameOfClass } from '../model/classes.js';
import type { Model } from '../model/model.js';
import { checkbox } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { section } from '../ui/page.js';
import type { Viewer } from './viewer.js';

export function classesSection(viewer: Viewer): HTMLElement {
  const list = h('div', { className: 'classes' });
  const element = section('Classes', list);
  const toggle = (value: number): HTMLElement =>
    checkbox(nameOfClass(value), !viewer.hiddenClasses.includes(value), (shown) => {
      const others = viewer.hiddenClasses.filter((each) => each !== value);
      viewer.setHiddenClasses(shown ? others : [...others, value].sort((a, b) => a - b));
    });
  let listed: Model | undefined;
  viewer.watch(() => {
    const { model, hiddenClasses } = viewer;
    if (model && model !== listed) {
      list.replaceChildren(...[...new Set([...classesOf(model), ...hiddenClasses])].sort((a, b) => a - b).map(toggle));
    }
    listed = model;
    element.hidden = list.childElementCount === 0;
  });
  return element;
}
