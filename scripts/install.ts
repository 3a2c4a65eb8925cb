// Installs the programs that checks need and npm's lock file does not hold.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

export const isRoot = process.getuid?.() === 0;

/** Where programs go that belong to no system package. Every checkout shares it. */
export const cacheFolder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'clipspace');

/** Each place on the PATH where one of these programs could be. */
export function onPath(...names: string[]): string[] {
  return names.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)));
}

let updated = false;

/** Whether the packages were installed, which takes root on Debian or a relative of it. */
export function installDebianPackages(...names: string[]): boolean {
  if (!isRoot || !existsSync('/etc/debian_version')) return false;
  console.error(`Installing ${names.join(' and ')} with apt-get.`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  const apt = (...args: string[]): boolean =>
    spawnSync('apt-get', ['-qq', '-o', 'DPkg::Lock::Timeout=120', ...args], { env, stdio: ['ignore', 2, 2] }).status ===
    0;
  // An update fails if any one source does, while the others may still offer the package.
  if (!updated) apt('update');
  updated = true;
  return apt('install', '-y', '--no-install-recommends', ...names);
}
