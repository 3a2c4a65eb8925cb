// `node scripts/run.mjs MODULE [ARGS]` installs the npm packages if need be, then calls the TypeScript module's
// `main(args)`, which gives the exit code. It must start on a fresh clone, so it imports only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function installPackages() {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => existsSync(join(root, 'node_modules', name, 'package.json')))) return;
  console.error('Installing the npm packages.');
  // No package needs its install script, and `prepare` would come back here.
  const verb = existsSync(join(root, 'node_modules')) ? 'install' : 'ci';
  const flags = '--include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --no-global';
  const { status } = spawnSync(`npm ${verb} ${flags}`, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

async function run(module, args) {
  const { createServer } = await import('vite');
  // Vite sets NODE_ENV if it is unset, which would turn a later production build into a development one.
  const { NODE_ENV } = process.env;
  const server = await createServer({
    root,
    logLevel: 'error',
    optimizeDeps: { noDiscovery: true },
    server: { middlewareMode: true, ws: false, watch: null },
  });
  if (NODE_ENV === undefined) delete process.env.NODE_ENV;
  try {
    return await (await server.environments.ssr.runner.import(join(root, module))).main(args);
  } finally {
    await server.close();
  }
}

installPackages();
const [module, ...args] = process.argv.slice(2);
try {
  if (module) process.exitCode = await run(module, args);
} catch (error) {
  console.error(process.env.DEBUG ? error : `Error: ${error?.message ?? error}`);
  process.exitCode = 1;
}
