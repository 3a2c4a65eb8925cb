import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Resolves a path from the command line against the folder in which the user ran npm. */
export function userPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

/** Runs a script of an installed package, and gives its exit code. */
export function runTool(script: string, args: string[], env: Record<string, string> = {}): number {
  const command = [join(root, 'node_modules', script), ...args];
  return (
    spawnSync(process.execPath, command, { cwd: root, env: { ...process.env, ...env }, stdio: 'inherit' }).status ?? 1
  );
}
