// `npm run conformance`
import { parseArgs } from 'node:util';
import { messageOf } from '../src/core/errors.js';
import { HOSTS, type Host } from './hosts.js';
import { conforms, type Report, textOf } from './report.js';

const USAGE = `usage: npm run conformance -- [${Object.keys(HOSTS).join('|')}]... [--lavapipe]

Checks every operation in each host named (default: chrome), on your GPU if there is one.
  --lavapipe  use Mesa's software driver even if there is a GPU (Linux; not for chrome)`;

async function reportOf({ run, lavapipe }: Host, forced: boolean): Promise<Report> {
  if (!forced || !lavapipe) {
    const report = await run();
    if (report.adapter || !lavapipe || process.platform !== 'linux') return report;
    console.log('It has no WebGPU adapter, so lavapipe stands in for a GPU.');
  }
  const environment = await lavapipe();
  console.log(`Driver: ${environment.VK_ICD_FILENAMES}`);
  return run(environment);
}

async function passes(name: string, lavapipe: boolean): Promise<boolean> {
  console.log(`Running the suite in ${name}.`);
  try {
    const report = await reportOf(HOSTS[name], lavapipe);
    console.log(`\n${textOf(report)}\n`);
    return conforms(report);
  } catch (error) {
    console.error(`The suite did not finish in ${name}: ${messageOf(error)}\n`);
    return false;
  }
}

export async function main(args: string[]): Promise<number> {
  const options = { lavapipe: { type: 'boolean', default: false }, help: { type: 'boolean', short: 'h' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }
  const names = positionals.length > 0 ? positionals : ['chrome'];
  for (const name of names) {
    if (!Object.hasOwn(HOSTS, name)) throw new Error(`there is no host "${name}"\n${USAGE}`);
    if (values.lavapipe && !HOSTS[name].lavapipe) throw new Error(`${name} cannot be run on lavapipe\n${USAGE}`);
  }
  const verdicts: Promise<boolean>[] = [];
  for (const name of names) {
    verdicts.push(passes(name, values.lavapipe));
    // Hosts take turns on a GPU. On lavapipe most of the time is a compiler's, on one core.
    if (!values.lavapipe) await verdicts.at(-1);
  }
  return (await Promise.all(verdicts)).every(Boolean) ? 0 : 1;
}
