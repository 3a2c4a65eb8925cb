// One file, so that the demo is built once and each browser starts once.
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, vi } from 'vitest';
import { withUrl } from '../../scripts/chrome.js';
import { buildDemo } from '../../scripts/demo.js';
import { withServer } from '../../scripts/serve.js';
import { instanceTests } from './instances.js';
import { CASES, pageTests } from './pages.js';
import { HELD, toolTests } from './tools.js';
import { DENSITY, viewerTests } from './viewer.js';
import { visitorOf } from './visitor.js';

const folder = mkdtempSync(join(tmpdir(), 'clipspace-demo-'));
const routes = { '/': '<!doctype html>' };

beforeAll(async () => {
  const site = join(folder, 'site');
  vi.stubEnv('NODE_ENV', 'production');
  await buildDemo(site);
  // Below the server's root, where only relative URLs work.
  for (const name of readdirSync(site, { recursive: true })) {
    const file = join(site, name);
    if (statSync(file).isFile()) routes[`/deep/${name.replaceAll(sep, '/')}`] = { file };
  }
});
afterAll(() => rmSync(folder, { recursive: true }));

describe.each([
  ['with WebGPU', true],
  ['without WebGPU', false],
])('the built demo, %s', (_, webgpu) => {
  let visitor: Awaited<ReturnType<typeof visitorOf>>;
  let origin = '';

  beforeAll(async () => {
    let [leave, arrive] = [];
    const arrived = new Promise((resolve) => {
      arrive = resolve;
    });
    const stay = async (page) => {
      visitor = await visitorOf(page, folder);
      await page.setViewport({ width: 800, height: 520 });
      await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'light' }]);
      await page.goto(`${origin}deep/index.html?density=${DENSITY}&points=${HELD}&only=small&cases=${CASES}`);
      await new Promise((resolve) => {
        leave = resolve;
        arrive();
      });
    };
    const visit = withServer(routes, (url) => {
      origin = url;
      return withUrl(url, stay, { webgpu, canvas: true });
    });
    await Promise.race([arrived, visit]);
    return async () => {
      leave();
      await visit;
    };
  });

  afterEach(() => {
    expect(visitor.complaints.splice(0)).toEqual([]);
    expect(visitor.requests.filter((url) => !url.startsWith('data:') && !url.includes(origin))).toEqual([]);
  });

  viewerTests(
    () => visitor,
    webgpu,
    () => toolTests(() => visitor, webgpu, folder),
  );
  instanceTests(() => visitor, webgpu);
  pageTests(() => visitor, webgpu);
});
