import { clippingPage } from './clipping/page.js';
import { instancesPage } from './instances/page.js';
import { photoPage } from './photo/page.js';
import { h } from './ui/dom.js';
import { acceptDrops } from './ui/files.js';
import { createHeader } from './ui/header.js';
import type { Page } from './ui/page.js';
import { camerasPage } from './viewer/cameras-page.js';
import { viewerPage } from './viewer/page.js';
import { Viewer } from './viewer/viewer.js';

function lazy<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const viewer = lazy(() => new Viewer());
const pages = {
  viewer: lazy(() => viewerPage(viewer())),
  cameras: lazy(() => camerasPage(viewer())),
  clipping: lazy(clippingPage),
  instances: lazy(instancesPage),
  photo: lazy(photoPage),
};

const header = createHeader();
const main = h('main', { className: 'workspace' });
document.body.append(header.element, main);

function route(): Page {
  const hash = location.hash.slice(1);
  const name = Object.hasOwn(pages, hash) ? (hash as keyof typeof pages) : 'viewer';
  const page = pages[name]();
  if (main.lastChild !== page.panel) {
    header.select(name);
    main.replaceChildren(page.stage, page.panel);
    page.enter?.();
  }
  return page;
}

addEventListener('hashchange', route);
acceptDrops((files) => {
  if (!route().open) location.hash = 'viewer';
  route().open?.(files);
});
route();
