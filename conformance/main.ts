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
  let code = 0;
  for (const name of names) {
    console.log(`Running the suite in ${name}.`);
    try {
      const report = await reportOf(HOSTS[name], values.lavapipe);
      console.log(`${textOf(report)}\n`);
      if (!conforms(report)) code = 1;
    } catch (error) {
      console.error(`The suite did not finish in ${name}: ${messageOf(error)}\n`);
      code = 1;
    }
  }
  return code;
}
