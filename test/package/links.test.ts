import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { pages, proseOf } from './manual.js';

/** The targets of inline links and pictures, of reference definitions, and of HTML tags, unless they are URLs. */
function linksOf(page) {
  const found = proseOf(page)
    .replace(/`[^`\n]*`/g, '')
    .match(/(?<=\]\(|^\[[^\]\n]+\]: |\b(?:src|srcset|href)=")[^\s)"]+/gm);
  return (found ?? []).filter((target) => !/^[a-z]+:/.test(target));
}

/** As GitHub names the headings. */
function anchorsOf(page) {
  return (proseOf(page).match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function resolves(page, target) {
  const [path, anchor] = decodeURI(target).split('#');
  const file = path ? join(dirname(page), path) : page;
  return existsSync(file) && (!anchor || !file.endsWith('.md') || anchorsOf(file).includes(anchor));
}

test.each(pages)('the links and pictures of %s resolve', (page) => {
  expect(linksOf(page).filter((target) => !resolves(page, target))).toEqual([]);
});

test('the README links to every page', () => {
  const linked = linksOf('README.md').map((target) => target.split('#')[0]);
  expect(pages.filter((page) => page !== 'README.md' && !linked.includes(page))).toEqual([]);
});
