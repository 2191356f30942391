import type { ListenerHub, Runtime } from '../middleware/runtime.js';
import { typeOf } from '../plain/creator.js';

/** Must not throw. */
export type Hear = (action: { type: string }) => void;

/** An action that listeners have yet to hear. */
interface Notice {
  action: { type: string };
  audience: Hear[];
  /** The runtime's `clearing` when the action was dispatched. */
  clearing: number;
}

function createHub(runtime: Runtime): ListenerHub {
  const { getState } = runtime;
  const listeners = new Set<Hear>();
  const notices: Notice[] = [];
  let depth = 0;

  // An action dispatched during another waits its turn, so that all listeners hear the same order.
  function deliver(): void {
    for (const { action, audience, clearing } of notices) {
      // While `clearAll` cancels calls, no new one may start. That holds for a listener that is told later.
      runtime.clearing += clearing;
      for (const hear of audience) if (listeners.has(hear)) hear(action);
      runtime.clearing -= clearing;
    }
    notices.length = 0;
  }

  function forward(action: unknown, next: (action: unknown) => unknown): unknown {
    if (!listeners.size || typeof typeOf(action) !== 'string') return next(action);
    const before = getState();
    const notice: Notice = {
      action: action as Notice['action'],
      audience: [...listeners],
      clearing: runtime.clearing,
    };
    notices.push(notice);
    depth++;
    try {
      return next(action);
    } catch (error) {
      // A reducer refused it. If a subscriber threw, the state has changed.
      if (getState() === before) notice.audience = [];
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
