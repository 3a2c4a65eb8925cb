import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { Browser, detectBrowserPlatform, getInstalledBrowsers, install, resolveBuildId } from '@puppeteer/browsers';

const cacheDir = process.env.PUPPETEER_CACHE_DIR ?? join(homedir(), '.cache', 'puppeteer');
export const isRoot = process.getuid?.() === 0;

function installedBrowser(): string | undefined {
  const { PATH = '', PROGRAMFILES, LOCALAPPDATA } = process.env;
  const names = ['google-chrome-stable', 'google-chrome', 'chromium', 'chromium-browser'];
  return [
    ...names.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name))),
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
  if (!isRoot || !existsSync('/etc/debian_version')) return undefined;
  console.error('No Chrome or Chromium found. Installing the chromium package with apt-get.');
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  const apt = (...args: string[]): boolean =>
    spawnSync('apt-get', ['-qq', '-o', 'DPkg::Lock::Timeout=120', ...args], { env, stdio: ['ignore', 2, 2] }).status ===
    0;
  // An update fails if any one source does, while the others may still offer the package.
  apt('update');
  return apt('install', '-y', '--no-install-recommends', 'chromium') ? installedBrowser() : undefined;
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
