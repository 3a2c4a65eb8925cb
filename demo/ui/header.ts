import icon from '../icon.svg';
import { h } from './dom.js';
import { restoreTheme, toggleTheme } from './theme.js';

const TITLES = {
  viewer: 'Viewer',
  cameras: 'Cameras',
  clipping: 'Clipping',
  instances: 'Instances',
  photo: 'Photo',
  benchmark: 'Benchmark',
};
type Name = keyof typeof TITLES;

/** The benchmark is a document of its own, so that it times a page with no scene in it. */
function addressOf(name: string): string {
  if (name === 'benchmark') return `benchmark.html${location.search}`;
  return location.pathname.includes('benchmark.html') ? `index.html${location.search}#${name}` : `#${name}`;
}

export function createHeader(): { element: HTMLElement; select(name: Name): void } {
  restoreTheme();
  const links = Object.entries(TITLES).map(([name, title]) => h('a', { href: addressOf(name) }, title));
  const label = 'Switch between light and dark';
  const element = h(
    'header',
    {},
    h('span', { className: 'brand' }, h('img', { src: icon, alt: '' }), 'clipspace'),
    h('nav', {}, ...links),
    h('button', { type: 'button', className: 'theme', ariaLabel: label, title: label, onclick: toggleTheme }),
  );
  return {
    element,
    select(name) {
      document.title = `${TITLES[name]} · clipspace`;
      for (const link of links) link.ariaCurrent = link.textContent === TITLES[name] ? 'page' : null;
    },
  };
}
