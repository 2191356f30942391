import { getOrAdd } from '../scheduling/getOrAdd.js';

/** One real listener for each signal, since Node warns of a leak at eleven. */
interface Relay {
  callbacks: Set<() => void>;
  tell: () => void;
}

const relays = /* @__PURE__ */ new WeakMap<AbortSignal, Relay>();

function createRelay(): Relay {
  const callbacks = new Set<() => void>();
  return { callbacks, tell: () => callbacks.forEach((callback) => callback()) };
}

/** Calls back when the signal aborts. Returns the way to stop listening. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const { callbacks, tell } = getOrAdd(relays, signal, createRelay);
  if (!callbacks.size) signal.addEventListener('abort', tell);
  callbacks.add(callback);
  return () => {
    callbacks.delete(callback);
    if (!callbacks.size) signal.removeEventListener('abort', tell);
  };
}
