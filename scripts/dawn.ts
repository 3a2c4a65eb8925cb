import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findBrowser } from './browser.js';

const manifest = 'vk_swiftshader_icd.json';

/** Asks in a process of its own, since the Vulkan loader reads the environment only once. */
export function dawnHasAdapter(environment: Record<string, string> = {}): boolean {
  const probe = `const gpu = (await import('webgpu')).create([]); process.exit((await gpu.requestAdapter()) ? 0 : 1)`;
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  const args = ['--input-type=module', '-e', probe];
  const env = { ...process.env, ...environment };
  return spawnSync(process.execPath, args, { cwd, env, stdio: 'ignore', timeout: 30_000 }).status === 0;
}

/** The variables that give Dawn the browser's SwiftShader; none where Dawn finds an adapter by itself. */
export async function dawnEnvironment(): Promise<Record<string, string>> {
  if (dawnHasAdapter()) return {};
  const executable = realpathSync(await findBrowser());
  // Linux distributions put a launcher script in bin, and the browser itself in lib.
  const folders = [
    dirname(executable),
    ...['lib', 'lib64'].map((lib) => join(dirname(executable), '..', lib, basename(executable))),
  ];
  const folder = folders.find((each) => existsSync(join(each, manifest)));
  if (!folder) {
    console.error(`Dawn finds no adapter, and ${executable} has no SwiftShader. Set VK_ICD_FILENAMES to a driver.`);
    return {};
  }
  return {
    VK_ICD_FILENAMES: join(folder, manifest),
    LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
  };
}
