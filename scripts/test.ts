import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findBrowser } from './browser.js';
import { runTool, userPath } from './tools.js';

/** Runs one Vitest project. The corpus takes its folder first; other arguments go to Vitest. */
export async function main([project, ...args]: string[]): Promise<number> {
  const env: Record<string, string> = {};
  if (project === 'corpus') {
    const folder = args.shift();
    if (!folder || !['data', 'expected'].every((name) => existsSync(join(userPath(folder), name)))) {
      throw new Error('usage: npm run test:corpus -- DIR, where DIR holds the folders data and expected');
    }
    env.CLIPSPACE_CORPUS = userPath(folder);
  }
  // Found here, so that parallel workers do not each set about installing one.
  env.CHROME_PATH = await findBrowser();
  return runTool('vitest/vitest.mjs', ['run', '--project', project, ...args], env);
}
