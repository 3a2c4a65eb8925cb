// A lost device raises no errors, and need not settle what it was asked for. So every wait on one goes through here.
import { asClipspaceError, ClipspaceError } from '../core/errors.js';

interface Watch {
  reason?: string;
  waiting: Set<(error: ClipspaceError) => void>;
}

/** One for each device, since whatever is attached to `device.lost` lasts as long as the device. */
const watches = /* @__PURE__ */ new WeakMap<GPUDevice, Watch>();

/** How long a failure waits to be explained by the loss of the device, in milliseconds. */
const LOSS_DELAY = 200;

function watch(device: GPUDevice): Watch {
  let found = watches.get(device);
  if (!found) {
    found = { waiting: new Set() };
    watches.set(device, found);
    device.lost.then(({ message, reason }) => declareLost(device, message || reason));
  }
  return found;
}

export function isLost(device: GPUDevice): boolean {
  return watch(device).reason !== undefined;
}

/** Ends every wait on the device, and gives the error to throw. The first reason given is the one kept. */
export function declareLost(device: GPUDevice, reason: string): ClipspaceError {
  const state = watch(device);
  state.reason ??= reason;
  const error = new ClipspaceError('device-lost', `the GPU device was lost: ${state.reason}`);
  for (const reject of state.waiting) reject(error);
  state.waiting.clear();
  return error;
}

/** Settles as `promise` does, or rejects with `'device-lost'` as soon as the device is known to be lost. */
export function unlessLost<T>(device: GPUDevice, promise: Promise<T>): Promise<T> {
  const { reason, waiting } = watch(device);
  return new Promise((resolve, reject) => {
    if (reason === undefined) waiting.add(reject);
    else reject(declareLost(device, reason));
    const forget = (): boolean => waiting.delete(reject);
    promise.then(resolve, reject);
    promise.then(forget, forget);
  });
}

/** The true cause of a failure. What a lost device rejects can come before `lost` resolves. */
export async function explain(device: GPUDevice, cause: unknown): Promise<ClipspaceError> {
  const error = asClipspaceError(cause);
  if (error.code !== 'internal') return error;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const delay = new Promise<ClipspaceError>((resolve) => {
    timer = setTimeout(resolve, LOSS_DELAY, error);
  });
  const explained = await unlessLost(device, delay).catch((loss: ClipspaceError) => loss);
  clearTimeout(timer);
  return explained;
}
