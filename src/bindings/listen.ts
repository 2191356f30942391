import type { Task } from '../actions/shapes.js';
import { assertFunction, checkOptions } from '../checks/check.js';
import { A_BOOLEAN, A_SIGNAL, A_TIME } from '../checks/rules.js';
import { ignore } from '../checks/untrusted.js';
import {
  createAbortError,
  createTimeoutError,
  isAbortError,
  toReason,
} from '../errors/interruptions.js';
import { attemptOf, isSpinning } from '../middleware/attempt.js';
import type { Runtime } from '../middleware/runtime.js';
import { onAbort } from '../middleware/signals.js';
import { toPredicate, type Matched, type Matcher } from '../plain/matchers.js';
import { connect, type Dispatcher } from './connect.js';
import { addListener } from './listenerHub.js';

export interface ListenOptions {
  /** Stops after the first match. */
  once?: boolean | undefined;
  /** Stops when it aborts. With a side effect's context, the default is the context's signal. */
  signal?: AbortSignal | undefined;
}

export type Unsubscribe = () => void;

/**
 * Calls `listener` with each matching action, after the reducers. What it throws or rejects with
 * goes to the middleware's `onError`, unless that is a cancellation.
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
  const signals = signalsThatStop(store, options.signal);
  if (signals.some(({ aborted }) => aborted)) return ignore;

  const removeListener = addListener(runtime, (action) =>
    runCallback(runtime, action.type, () => {
      if (!matches(action)) return undefined;
      if (once) stop();
      return listener(action as Matched<Given>);
    }),
  );

  function stop(): void {
    removeListener();
    for (const stopListening of stops) stopListening();
  }

  const stops = signals.map((signal) => onAbort(signal, stop));
  return stop;
}

/** Runs a listener, or a callback of a hook. It reports any error but a cancellation. */
export function runCallback({ report }: Runtime, type: string, callback: () => unknown): void {
  function reportBug(error: unknown): void {
    if (!isAbortError(error)) report(error, 'listener', type);
  }

  try {
    const returned = callback();
    // A call that fails reports its own error.
    if (!isTask(returned)) Promise.resolve(returned).catch(reportBug);
  } catch (error) {
    reportBug(error);
  }
}

export function isTask(value: unknown): boolean {
  const task = value as Partial<Task<unknown>> | null | undefined;
  return typeof task?.settled === 'function' && typeof task.requestId === 'string';
}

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
  const signals = signalsThatStop(store, options.signal);
  const attempt = attemptOf(store);
  const rejectsAtOnce = attempt?.isOver && signals.some(({ aborted }) => aborted);
  // A loop that ignores these rejections is stopped by a promise that never settles.
  if (rejectsAtOnce && isSpinning(attempt)) return new Promise(ignore);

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

export const isWorkflowContext = (store: Dispatcher): boolean => 'dispatchDetached' in store;

/** A given signal replaces that of a side effect's context. In a workflow, both count. */
function signalsThatStop(store: Dispatcher, given: AbortSignal | undefined): AbortSignal[] {
  const own = !given || isWorkflowContext(store) ? store.signal : undefined;
  return [given, own].flatMap((signal) => signal ?? []);
}
