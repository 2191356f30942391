import { assertFunction, checkOptions } from '../checks/check.js';
import { ignore } from '../checks/guarded.js';
import { A_BOOLEAN, A_SIGNAL } from '../checks/rules.js';
import { onAbort } from '../middleware/onAbort.js';
import { toPredicate, type Matched, type Matcher } from '../plain/matchers.js';
import { connect, type Dispatcher } from './connect.js';
import { addListener } from './listenerHub.js';
import { stopSignals } from './stopSignals.js';

export interface ListenOptions {
  /** Stops after the first match. */
  once?: boolean | undefined;
  /** Stops when it aborts. With a side effect's context, the default is the context's signal. */
  signal?: AbortSignal | undefined;
}

export type Unsubscribe = () => void;

/**
 * Calls `listener` with each matching action, after the reducers. What it throws or rejects with
 * goes to the middleware's `onError`.
 *
 * @example
 * const stop = listen(store, saveUser.failed, (action) => toast(action.payload.error.message));
 */
export function listen<Given extends Matcher>(
  store: Dispatcher,
  matcher: Given,
  listener: (action: Matched<Given>) => unknown,
  options: ListenOptions = {},
): Unsubscribe {
  const matches = toPredicate(matcher);
  assertFunction(listener, 'the listener');
  checkOptions(options, { once: A_BOOLEAN, signal: A_SIGNAL }, 'listen');
  const runtime = connect(store, 'listen');
  const { once } = options;
  const signals = stopSignals(store, options.signal);
  if (signals.some(({ aborted }) => aborted)) return ignore;

  const removeListener = addListener(runtime, (action) => {
    const report = (error: unknown): void => runtime.report(error, 'listener', action.type);
    try {
      if (!matches(action)) return;
      if (once) stop();
      Promise.resolve(listener(action as Matched<Given>)).catch(report);
    } catch (error) {
      report(error);
    }
  });

  function stop(): void {
    removeListener();
    for (const stopListening of stops) stopListening();
  }

  const stops = signals.map((signal) => onAbort(signal, stop));
  return stop;
}
