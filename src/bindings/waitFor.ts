import { checkOptions } from '../checks/check.js';
import { ignore } from '../checks/guarded.js';
import { A_SIGNAL, A_TIME } from '../checks/rules.js';
import { createAbortError, createTimeoutError, toReason } from '../errors/interruptions.js';
import { onAbort } from '../middleware/onAbort.js';
import { toPredicate, type Matched, type Matcher } from '../plain/matchers.js';
import { connect, type Dispatcher } from './connect.js';
import { addListener } from './listenerHub.js';
import { stopSignals } from './stopSignals.js';

export interface WaitForOptions {
  /** Milliseconds after which to reject with a `TimeoutError`. */
  timeout?: number | undefined;
  /** Rejects with an `AbortError`. With a side effect's context, the default is its signal. */
  signal?: AbortSignal | undefined;
}

/**
 * A promise of the next matching action.
 *
 * @example
 * const { payload } = await waitFor(store, login.done, { timeout: 5000 });
 */
export function waitFor<Given extends Matcher>(
  store: Dispatcher,
  matcher: Given,
  options: WaitForOptions = {},
): Promise<Matched<Given>> {
  const matches = toPredicate(matcher);
  checkOptions(options, { timeout: A_TIME, signal: A_SIGNAL }, 'waitFor');
  const runtime = connect(store, 'waitFor');
  const { timeout } = options;
  const signals = stopSignals(store, options.signal);

  const match = new Promise<Matched<Given>>((resolve, reject) => {
    const removeListener = addListener(runtime, (action) => {
      try {
        if (matches(action)) finish(resolve, action as Matched<Given>);
      } catch (error) {
        finish(reject, error);
      }
    });
    const timeOut = (): void => finish(reject, createTimeoutError('waitFor', timeout as number));
    const stopTimer =
      timeout === undefined ? undefined : runtime.setTimer(timeOut, timeout, 'waitFor');

    function giveUp(signal: AbortSignal): void {
      finish(reject, createAbortError('waitFor', toReason(signal.reason, 'aborted')));
    }

    function finish<Value>(settle: (value: Value) => void, value: Value): void {
      removeListener();
      stopTimer?.();
      for (const stopListening of stops) stopListening();
      settle(value);
    }

    const stops = signals.map((signal) => onAbort(signal, () => giveUp(signal)));
    signals.filter(({ aborted }) => aborted).forEach(giveUp);
  });
  // A side effect may be cancelled before it has come to await this.
  match.catch(ignore);
  return match;
}
