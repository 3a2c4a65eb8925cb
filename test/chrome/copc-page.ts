import { readChunks } from '../../src/io/index.js';

/** Every coordinate that a view needs of the file at a URL. */
export async function read(url, view) {
  const all = [];
  for await (const { positions } of readChunks(new URL(url), { view })) all.push(...positions);
  return all;
}
