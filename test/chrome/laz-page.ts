import { readChunks } from '../../src/io/index.js';

/** Reads test/io/grid.laz on two threads, and counts its wrong points and what real workers said. */
export async function check(bytes) {
  const seen = { started: 0, messages: 0, errors: 0, total: 0, wrong: 0 };
  const Real = Worker;
  globalThis.Worker = class extends Real {
    constructor(url) {
      super(url);
      seen.started++;
      this.addEventListener('message', () => seen.messages++);
      this.addEventListener('error', () => seen.errors++);
    }
  };
  for await (const { positions } of readChunks(new Blob([Uint8Array.from(bytes)]), { threads: 2 })) {
    // The file is so short that it would be over before a worker had answered.
    while (seen.started > seen.errors && seen.messages < 2) await new Promise((resolve) => setTimeout(resolve, 5));
    for (let at = 0; at < positions.length; at += 3) {
      const i = seen.total++;
      const right = [i % 1000, Math.floor(i / 1000), Math.floor(i / 7000)];
      if (right.some((value, axis) => value !== positions[at + axis])) seen.wrong++;
    }
  }
  globalThis.Worker = Real;
  return seen;
}
