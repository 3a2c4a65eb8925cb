import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder, onPath } from './install.js';

const VERSION = '2.9.6';

/** The command that starts Deno: `DENO_PATH`, else an installed one, else its npm package, which this installs. */
export function findDeno(): string[] {
  const chosen = process.env.DENO_PATH;
  if (chosen && !existsSync(chosen)) throw new Error(`DENO_PATH is ${chosen}, which does not exist`);
  const installed = chosen || onPath('deno', 'deno.exe').find((path) => existsSync(path));
  if (installed) return [installed];
  // Outside the lock file, since few who clone the project need its 100 MB.
  const cwd = join(cacheFolder, `deno-${VERSION}`);
  const launcher = join(cwd, 'node_modules', 'deno', 'bin.cjs');
  if (!existsSync(launcher)) {
    console.error(`Installing Deno ${VERSION} into ${cwd}.`);
    mkdirSync(cwd, { recursive: true });
    const flags = '--prefix . --ignore-scripts --no-audit --no-fund --no-dry-run --no-global';
    spawnSync(`npm install ${flags} deno@${VERSION}`, { cwd, shell: true, stdio: ['ignore', 2, 2] });
  }
  if (!existsSync(launcher)) throw new Error('Could not install Deno. Install it, or set DENO_PATH.');
  return [process.execPath, launcher];
}
