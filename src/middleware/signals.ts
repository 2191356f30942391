// Abort signals: hearing those of the app, and making those of side effects.
import type { SideEffectContext } from '../actions/sideEffect.js';
import { getOrAdd } from '../getOrAdd.js';
import type { LazySignal } from './runtime.js';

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
  // Adding the same listener again does nothing.
  signal.addEventListener('abort', tell);
  callbacks.add(callback);
  return () => {
    callbacks.delete(callback);
    if (!callbacks.size) signal.removeEventListener('abort', tell);
  };
}

export function signalOf(source: LazySignal): AbortSignal {
  if (!source.controller) {
    source.controller = new AbortController();
    if (source.abortError) source.controller.abort(source.abortError);
  }
  return source.controller.signal;
}

/** Gives a context a `signal` that is made when first read, and that a spread still copies. */
export function withSignal(
  fields: Record<string | symbol, unknown>,
  getSignal: () => AbortSignal,
): SideEffectContext {
  // A proxy takes 30 ns to make. An object with its own getter takes 200.
  return new Proxy(fields, {
    get: (_, name) => (name === 'signal' ? getSignal() : fields[name]),
  }) as unknown as SideEffectContext;
}
