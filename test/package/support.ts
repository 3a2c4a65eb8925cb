import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { promisify } from 'node:util';

/** Runs a program as a user would: outside Vitest's mode, and outside any git hook that started the tests. */
export function run(cwd, command, ...args) {
  const foreign = /^(NODE_ENV|GIT_(DIR|WORK_TREE|INDEX_FILE))$/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !foreign.test(name)));
  return promisify(execFile)(command, args, { cwd, env, timeout: 500_000 }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
}

export const node = (cwd, ...args) => run(cwd, process.execPath, ...args);

/** Runs a script of one of the checkout's packages. */
export const tool = (cwd, script, ...args) => node(cwd, resolve('node_modules', script), ...args);

/** Type-checks files, and the declarations that they reach. Rejects with the compiler's messages. */
export function compile(cwd, flags, ...files) {
  const all = `--noEmit --strict --skipDefaultLibCheck --target es2022 ${flags}`;
  return tool(cwd, 'typescript/bin/tsc', ...all.split(' '), ...files);
}

/** Gives an app some of the checkout's packages. */
export function link(app, ...names) {
  for (const name of names) {
    const path = join(app, 'node_modules', name);
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(resolve('node_modules', name), path, 'junction');
  }
}

/** The files under a folder, as routes of a server. */
export function routesUnder(folder, prefix = '/') {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [prefix + name.replaceAll(sep, '/'), { file: join(folder, name) }]));
}
