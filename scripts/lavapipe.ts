// Finds or installs lavapipe, Mesa's software Vulkan driver.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { machine } from 'node:os';
import { join } from 'node:path';
import { dawnHasAdapter } from './dawn.js';
import { cacheFolder, installDebianPackages } from './install.js';

const condaPrefix = join(cacheFolder, 'lavapipe');

/** The variables that leave the Vulkan loader only the lavapipe under `prefix`, if there is one. */
function environmentUnder(prefix: string): Record<string, string> | undefined {
  const folder = join(prefix, 'share', 'vulkan', 'icd.d');
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const name = [`lvp_icd.${machine()}.json`, 'lvp_icd.json'].find((each) => names.includes(each));
  // The loader reads the second where it knows it, and else the first.
  return name ? { VK_ICD_FILENAMES: join(folder, name), VK_DRIVER_FILES: join(folder, name) } : undefined;
}

/** The distribution's own lavapipe, however old. */
export function systemLavapipeEnvironment(): Record<string, string> | undefined {
  if (!environmentUnder('/usr')) installDebianPackages('mesa-vulkan-drivers', 'libvulkan1');
  return environmentUnder('/usr');
}

function condaEnvironment(): Record<string, string> | undefined {
  if (!environmentUnder(condaPrefix)) {
    console.error(`Installing conda-forge's mesa-lavapipe into ${condaPrefix} with micromamba.`);
    const args = ['create', '-q', '-y', '-p', condaPrefix, '--override-channels', '-c', 'conda-forge', 'mesa-lavapipe'];
    spawnSync('micromamba', args, { stdio: ['ignore', 2, 2] });
  }
  return environmentUnder(condaPrefix);
}

/** The variables that give a process a lavapipe new enough for Dawn: the system's, or else conda-forge's. */
export async function lavapipeEnvironment(): Promise<Record<string, string>> {
  for (const find of [() => environmentUnder('/usr'), condaEnvironment, systemLavapipeEnvironment]) {
    const environment = find();
    if (environment && dawnHasAdapter(environment)) return environment;
  }
  throw new Error("Found no lavapipe that Dawn accepts. Install a recent Mesa's Vulkan drivers, or micromamba.");
}
