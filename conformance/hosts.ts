// Starts the suite in each browser or runtime.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import type { Page } from 'puppeteer-core';
import { bundle, withUrl } from '../scripts/chrome.js';
import { dawnEnvironment } from '../scripts/dawn.js';
import { findDeno } from '../scripts/deno.js';
import { withFirefox } from '../scripts/firefox.js';
import { lavapipeEnvironment, systemLavapipeEnvironment } from '../scripts/lavapipe.js';
import { withServer } from '../scripts/serve.js';
import { root } from '../scripts/tools.js';
import type { Report } from './report.js';

type Environment = Record<string, string>;

export interface Host {
  /** With no `environment`, on the adapter that the host finds by itself. */
  run(environment?: Environment): Promise<Report>;
  /** Missing where the host cannot be given a driver. */
  lavapipe?(): Promise<Environment>;
}

const SUITE = 'conformance/suite.ts';
/** Ends a run that a driver has hung. */
const TIMEOUT = 900_000;
/** A string, because Vite would rewrite the import in a function. */
const CALL = `import('./entry.js').then(({ runSuite }) => runSuite()).then(JSON.stringify)`;

async function inBrowser(
  open: (url: string, use: (page: Page) => Promise<Report>) => Promise<Report>,
): Promise<Report> {
  const routes = { '/': '<!doctype html><title>clipspace</title>', ...(await bundle(SUITE)) };
  return withServer(routes, (url) =>
    open(url, async (page) => {
      const report: Report = JSON.parse(String(await page.evaluate(CALL)));
      // A user agent gives only the major version.
      return { ...report, host: `${await page.browser().version()} on ${process.platform}` };
    }),
  );
}

async function inProcess([command, ...args]: string[], environment?: Environment): Promise<Report> {
  // Dawn keeps a process alive, so the script ends it.
  const script = `process.stdout.write('\\n' + (await ${CALL}), () => process.exit(0));`;
  const files = { ...(await bundle(SUITE)), '/main.js': script };
  // Inside the checkout, where Node finds the `webgpu` package.
  mkdirSync(join(root, 'build'), { recursive: true });
  const folder = mkdtempSync(join(root, 'build', 'conformance-'));
  try {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), content as string | Uint8Array);
    }
    const { stdout } = await promisify(execFile)(command, [...args, join(folder, 'main.js')], {
      env: { ...process.env, DENO_NO_UPDATE_CHECK: '1', ...environment },
      timeout: TIMEOUT,
    });
    return JSON.parse(stdout.slice(stdout.lastIndexOf('\n')));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The distribution's driver is the one that its users have, and old ones are the likeliest to go wrong. */
async function oldestLavapipe(): Promise<Environment> {
  return systemLavapipeEnvironment() ?? lavapipeEnvironment();
}

export const HOSTS: Record<string, Host> = {
  chrome: { run: () => inBrowser(withUrl) },
  firefox: {
    run: (environment = {}) => inBrowser((url, use) => withFirefox(url, use, { environment, timeout: TIMEOUT })),
    lavapipe: oldestLavapipe,
  },
  deno: {
    run: (environment) =>
      inProcess([...findDeno(), 'run', '--unstable-webgpu', '--no-config', '--no-npm'], environment),
    lavapipe: oldestLavapipe,
  },
  node: {
    run: async (environment) => inProcess([process.execPath], environment ?? (await dawnEnvironment())),
    lavapipe: lavapipeEnvironment,
  },
};
