import type { SideEffectContext } from '../actions/sideEffect.js';
import { signalOf } from './attempt.js';
import { notify } from './events.js';
import type { Attempt } from './records.js';

/** The second argument of a side effect. */
export function createContext(attempt: Attempt): SideEffectContext {
  const { call } = attempt;
  const { runtime, params, requestId } = call;
  const { dispatch, getState, extra } = runtime;

  function progress(progress: unknown): void {
    if (!attempt.isOver) notify(call, 'progress', { params, progress });
  }

  // `signal` must be lazy, yet survive a spread. A proxy does that in 30 ns; an own getter takes 200.
  return new Proxy<Record<string | symbol, unknown>>(
    { signal: undefined, dispatch, getState, extra, requestId, attempt: attempt.number, progress },
    { get: (fields, name) => (name === 'signal' ? signalOf(attempt) : fields[name]) },
  ) as unknown as SideEffectContext;
}
