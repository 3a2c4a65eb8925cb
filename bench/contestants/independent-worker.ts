// One engine on one thread, with a main scene of its own.
import { messageOf } from '../../src/core/errors.js';
import { randomCloud } from '../scenes.js';
import type { Runner, Settings } from '../types.js';
import { projecting } from './engine.js';

export type Order =
  { step: 'start'; settings: Settings; uploaded: boolean } | { step: 'run'; calls: number } | { step: 'check' };

export interface Reply {
  error?: string;
}

let runner: Runner;
let result: unknown;

async function obey(order: Order): Promise<void> {
  if (order.step === 'start') {
    const { settings, uploaded } = order;
    runner = await projecting('wasm', randomCloud(settings.points), settings, { uploaded }).start();
  } else if (order.step === 'run') {
    for (let i = 0; i < order.calls; i++) result = await runner.run();
  } else {
    await runner.check(result);
  }
}

addEventListener('message', ({ data }: MessageEvent<Order>) => {
  obey(data).then(
    () => postMessage({} satisfies Reply),
    (error: unknown) => postMessage({ error: messageOf(error) } satisfies Reply),
  );
});
