import { OWNER } from '../actions/link.js';
import type { SideEffectContext } from '../actions/sideEffect.js';
import { spudOf } from '../actions/spudOf.js';
import { signalOf } from './attempt.js';
import { notify } from './events.js';
import type { Attempt } from './records.js';
import { withLink } from './withLink.js';

/** `signal` must be lazy, yet survive a spread. A proxy does that in 30 ns; an own getter takes 200. */
export function withSignal(
  fields: Record<string | symbol, unknown>,
  getSignal: () => AbortSignal,
): SideEffectContext {
  return new Proxy(fields, {
    get: (_, name) => (name === 'signal' ? getSignal() : fields[name]),
  }) as unknown as SideEffectContext;
}

/** The second argument of a side effect. */
export function createContext(attempt: Attempt): SideEffectContext {
  const { call } = attempt;
  const { runtime, params, requestId } = call;
  const { getState, extra } = runtime;

  function dispatch(action: { type: string }): unknown {
    if (spudOf(action)?.phase === 'clearAll') call.hasCleared = true;
    return runtime.dispatch(withLink(action, { origin: attempt }));
  }
  // On `dispatch`, so that it survives an adapter that copies the context.
  dispatch[OWNER] = attempt;

  function progress(progress: unknown): void {
    if (!attempt.isOver) notify(call, 'progress', { params, progress });
  }

  return withSignal(
    { signal: undefined, dispatch, getState, extra, requestId, attempt: attempt.number, progress },
    () => signalOf(attempt),
  );
}

/** The attempt behind a context. A store, and a context made by hand, have none. */
export function attemptOf({ dispatch }: { dispatch: unknown }): Attempt | undefined {
  return (dispatch as { [OWNER]?: Attempt } | undefined)?.[OWNER];
}
