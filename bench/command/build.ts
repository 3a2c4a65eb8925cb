import { copyFile, readFile, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'vite';
import { root } from '../../scripts/tools.js';

/** Builds the package into an empty folder, as it is once installed, and gives the path of its command. */
export async function buildCommand(folder: string): Promise<string> {
  await build({ root, logLevel: 'error', build: { outDir: join(folder, 'dist') } });
  const configFile = join(root, 'vite.command.config.ts');
  await build({ root, configFile, logLevel: 'error', build: { outDir: join(folder, 'dist/cli') } });
  await copyFile(join(root, 'package.json'), join(folder, 'package.json'));
  await symlink(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return join(folder, JSON.parse(await readFile(join(root, 'package.json'), 'utf8')).bin.clipspace);
}
