import type { Bench } from '../bench.js';

/** Through a variable, so that the bundler of the page does not follow it into Node's modules. */
const MODULE = '../command/color.ts';

export async function run(bench: Bench): Promise<void> {
  const inNode: typeof import('../command/color.js') = await import(/* @vite-ignore */ MODULE);
  return inNode.run(bench);
}
