/** The calls that each signal stops. Node warns of a leak at a signal's eleventh listener, so they share one. */
const followers = /* @__PURE__ */ new WeakMap<AbortSignal, Set<(reason: unknown) => void>>();

function tell(this: AbortSignal): void {
  for (const stop of followers.get(this) ?? []) stop(this.reason);
}

/** Calls `stop` when the signal aborts, until the function returned is called. */
export function follow(signal: AbortSignal, stop: (reason: unknown) => void): () => void {
  const stops = followers.get(signal) ?? new Set();
  followers.set(signal, stops.add(stop));
  signal.addEventListener('abort', tell);
  return (): void => {
    stops.delete(stop);
    if (stops.size === 0) signal.removeEventListener('abort', tell);
  };
}
