// Firefox looks for finished work every 100 ms, and at each submit. So while the host waits there, it submits nothing.
import { browserOf } from './device.js';
import { unlessLost } from './loss.js';

const waits = /* @__PURE__ */ new WeakMap<GPUDevice, { count: number; timer: ReturnType<typeof setInterval> }>();

/** Awaits a `mapAsync` or an `onSubmittedWorkDone`. */
export async function onQueue<T>(device: GPUDevice, promise: Promise<T>): Promise<T> {
  if (browserOf() !== 'firefox') return unlessLost(device, promise);
  const wait = waits.get(device) ?? { count: 0, timer: setInterval(() => device.queue.submit([]), 1) };
  waits.set(device, wait);
  wait.count++;
  try {
    return await unlessLost(device, promise);
  } finally {
    if (--wait.count === 0) {
      clearInterval(wait.timer);
      waits.delete(device);
    }
  }
}
