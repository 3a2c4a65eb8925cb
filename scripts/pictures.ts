// `node scripts/run.mjs scripts/pictures.ts` draws the pictures of docs/cameras.md.
import { mkdir, writeFile } from 'node:fs/promises';
import { createEngine } from '../src/index.js';
import { pictures } from './pictures/cameras.js';
import { draw } from './pictures/svg.js';

const folder = new URL('../docs/images/', import.meta.url);

export async function main(): Promise<number> {
  // The reference gives the same bytes on every machine.
  const engine = await createEngine({ backend: 'reference' });
  await mkdir(folder, { recursive: true });
  for (const [name, picture] of Object.entries(pictures)) {
    await writeFile(new URL(`${name}.svg`, folder), await draw(engine, picture()));
    console.log(`docs/images/${name}.svg`);
  }
  engine.destroy();
  return 0;
}
