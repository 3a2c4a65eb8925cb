import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { launch, type Page } from 'puppeteer-core';
import { installDebianPackages, onPath } from './install.js';

function installedFirefox(): string | undefined {
  const { PROGRAMFILES } = process.env;
  return [
    ...onPath('firefox', 'firefox-esr'),
    '/Applications/Firefox.app/Contents/MacOS/firefox',
    ...(PROGRAMFILES ? [join(PROGRAMFILES, 'Mozilla Firefox', 'firefox.exe')] : []),
  ].find((path) => existsSync(path));
}

/** `FIREFOX_PATH`, else an installed Firefox, else Debian's, which this installs. */
function findFirefox(): string {
  const chosen = process.env.FIREFOX_PATH;
  if (chosen && !existsSync(chosen)) throw new Error(`FIREFOX_PATH is ${chosen}, which does not exist`);
  const found = chosen || installedFirefox() || (installDebianPackages('firefox-esr') && installedFirefox());
  if (!found) throw new Error('Found no Firefox. Install it, or set FIREFOX_PATH.');
  return found;
}

/** Opens `url` in headless Firefox, with WebGPU switched on. A step that takes `timeout` milliseconds fails. */
export async function withFirefox<T>(
  url: string,
  use: (page: Page) => Promise<T>,
  { environment, timeout }: { environment: Record<string, string>; timeout: number },
): Promise<T> {
  const browser = await launch({
    browser: 'firefox',
    executablePath: findFirefox(),
    env: { ...process.env, ...environment },
    extraPrefsFirefox: { 'dom.webgpu.enabled': true, 'gfx.webgpu.ignore-blocklist': true },
    timeout,
    protocolTimeout: timeout,
  });
  try {
    const page = await browser.newPage();
    await page.goto(url, { timeout });
    return await use(page);
  } finally {
    await browser.close();
  }
}
