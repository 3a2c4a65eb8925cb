import { createEngine } from 'clipspace';

/** Projects on two threads until a worker has been woken for a task. The engines are left for the process to end on. */
export async function threads() {
  const positions = Float32Array.from({ length: 3 * 2 ** 18 }, (_, i) => 2 * Math.sin(i));
  const view = { matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], viewport: { width: 80, height: 40 } };
  const [one, two] = await Promise.all([1, 2].map((count) => createEngine({ backend: 'wasm', threads: count })));
  const expected = await one.project(positions, view);
  const { notify } = Atomics;
  let tasks = false;
  Atomics.notify = (...given) => {
    tasks = true;
    return notify(...given);
  };
  let result;
  for (let tries = 0; tries < 2000 && !tasks; tries++) {
    result = await two.project(positions, view);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  const same = result.count === expected.count && result.screen.every((value, i) => value === expected.screen[i]);
  return { threads: Number(/on (\d+) threads/.exec(two.description)?.[1]), same, tasks };
}

globalThis.threads = threads;
