import { typeOf } from '../actions/matchable.js';
import type { Runtime } from '../middleware/runtime.js';

/** Must not throw. */
export type Hear = (action: { type: string }) => void;

interface Delivery {
  action: { type: string };
  audience: Hear[];
}

/** Wraps the way to the reducers. Only stores with a listener pay for it. */
function openHub(runtime: Runtime): Set<Hear> {
  const { forward, getState } = runtime;
  const listeners = new Set<Hear>();
  const deliveries: Delivery[] = [];
  let depth = 0;

  // An action dispatched during another waits its turn, so listeners hear what reducers heard, in
  // the same order.
  function deliver(): void {
    for (const { action, audience } of deliveries) {
      for (const hear of audience) if (listeners.has(hear)) hear(action);
    }
    deliveries.length = 0;
  }

  runtime.forward = (action) => {
    if (!listeners.size || typeof typeOf(action) !== 'string') return forward(action);
    const before = getState();
    const delivery: Delivery = { action: action as Delivery['action'], audience: [...listeners] };
    deliveries.push(delivery);
    depth++;
    try {
      return forward(action);
    } catch (error) {
      // A reducer refused it. If a subscriber threw, the state has changed.
      if (getState() === before) delivery.audience = [];
      throw error;
    } finally {
      if (depth === 1) deliver();
      depth--;
    }
  };
  return listeners;
}

/** Calls `hear` after the reducers with each action from now on. Returns the way to stop. */
export function addListener(runtime: Runtime & { listeners?: Set<Hear> }, hear: Hear): () => void {
  const listeners = (runtime.listeners ??= openHub(runtime));
  listeners.add(hear);
  return () => void listeners.delete(hear);
}
