import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { Browser, detectBrowserPlatform, getInstalledBrowsers, install, resolveBuildId } from '@puppeteer/browsers';
import { installDebianPackages, onPath } from './install.js';

const cacheDir = process.env.PUPPETEER_CACHE_DIR ?? join(homedir(), '.cache', 'puppeteer');

function installedBrowser(): string | undefined {
  const { PROGRAMFILES, LOCALAPPDATA } = process.env;
  const names = ['google-chrome-stable', 'google-chrome', 'chromium', 'chromium-browser'];
  return [
    ...onPath(...names),
    ...['Google Chrome', 'Chromium'].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`),
    ...[PROGRAMFILES, process.env['PROGRAMFILES(X86)'], LOCALAPPDATA].flatMap((folder) =>
      folder ? [join(folder, 'Google', 'Chrome', 'Application', 'chrome.exe')] : [],
    ),
  ].find((path) => existsSync(path));
}

async function cachedBrowser(): Promise<string | undefined> {
  const browsers = await getInstalledBrowsers({ cacheDir });
  return browsers.findLast((each) => each.browser === Browser.CHROME && existsSync(each.executablePath))
    ?.executablePath;
}

function installDebianPackage(): string | undefined {
  return installDebianPackages('chromium') ? installedBrowser() : undefined;
}

async function download(): Promise<string> {
  console.error(`No Chrome or Chromium found. Downloading Chrome for Testing into ${cacheDir}.`);
  try {
    const platform = detectBrowserPlatform();
    if (!platform) throw new Error('there is no build for this platform');
    const buildId = await resolveBuildId(Browser.CHROME, platform, 'stable');
    return (await install({ browser: Browser.CHROME, buildId, cacheDir })).executablePath;
  } catch (cause) {
    throw new Error(`Could not download Chrome (${cause}). Install Chrome or Chromium, or set CHROME_PATH.`, { cause });
  }
}

/** The path of a Chrome or Chromium executable: `CHROME_PATH`, else an installed one, else one that this installs. */
export async function findBrowser(): Promise<string> {
  const chosen = process.env.CHROME_PATH;
  if (chosen && !existsSync(chosen)) throw new Error(`CHROME_PATH is ${chosen}, which does not exist`);
  return chosen || (installedBrowser() ?? (await cachedBrowser()) ?? installDebianPackage() ?? download());
}
