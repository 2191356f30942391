import type { ListenerHub, Runtime } from '../middleware/runtime.js';
import { typeOf } from '../plain/creator.js';

/** Must not throw. */
export type Hear = (action: { type: string }) => void;

interface Delivery {
  action: { type: string };
  audience: Hear[];
}

function createHub({ getState }: Runtime): ListenerHub {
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

  function forward(action: unknown, next: (action: unknown) => unknown): unknown {
    if (!listeners.size || typeof typeOf(action) !== 'string') return next(action);
    const before = getState();
    const delivery: Delivery = { action: action as Delivery['action'], audience: [...listeners] };
    deliveries.push(delivery);
    depth++;
    try {
      return next(action);
    } catch (error) {
      // A reducer refused it. If a subscriber threw, the state has changed.
      if (getState() === before) delivery.audience = [];
      throw error;
    } finally {
      if (depth === 1) deliver();
      depth--;
    }
  }

  return { listeners, forward };
}

/** Calls `hear` after the reducers with each action from now on. Returns the way to stop. */
export function addListener(runtime: Runtime, hear: Hear): () => void {
  const { listeners } = (runtime.hub ??= createHub(runtime));
  listeners.add(hear);
  return () => void listeners.delete(hear);
}
