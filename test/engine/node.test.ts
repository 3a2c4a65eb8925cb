import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

test.each(['webgpu', 'auto'])("a Node process that used '%s' exits by itself after destroy()", (backend) => {
  const args = ['scripts/run.mjs', 'test/engine/node-child.ts', backend];
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 90_000 });
  expect({ status, signal }, stderr).toEqual({ status: 0, signal: null });
  expect(JSON.parse(stdout)).toEqual({
    backend: backend === 'auto' ? expect.stringMatching(/wasm|webgpu/) : backend,
    sources: [1],
    pixel: [expect.closeTo(75, 2), expect.closeTo(25, 2)],
  });
});
