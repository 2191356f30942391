// Step 4 of a call: the side effect runs, with its timeout, and again if `retry` says so.
import { isRequest, LINK, OWNER } from '../actions/link.js';
import type { RetryOptions } from '../actions/options.js';
import { spudOf } from '../actions/recognize.js';
import type { SideEffectContext } from '../actions/sideEffect.js';
import { check, synchronous } from '../checks/check.js';
import { A_TIME } from '../checks/rules.js';
import { createTimeoutError } from '../errors/interruptions.js';
import { retryAfterOf } from '../errors/retryAfter.js';
import { closeAttempt, dispatchAs, endCall, failCall } from './ending.js';
import { notify } from './events.js';
import type { Attempt, Call, SentLink } from './runtime.js';
import { signalOf, withSignal } from './signals.js';

const FIRST_BACK_OFF = 250;
const MAX_BACK_OFF = 10_000;
const MAX_RETRY_AFTER = 60_000;
const MAX_REFUSALS = 100;

/** Runs the side effect now. Its outcome always comes later, even when it throws at once. */
export function runAttempt(call: Call): void {
  const { runtime, definition, eventParams } = call;
  const { type, options } = definition;
  const { timeout } = options;
  const attempt: Attempt = {
    call,
    clearsAllowed: runtime.clearCount,
  };
  call.attempt = attempt;
  call.attemptCount++;

  function succeed(result: unknown): void {
    if (attempt.isOver) return;
    // It may have set up something that lives on, such as a socket.
    attempt.clearsAllowed = Infinity;
    endCall(call, { phase: 'done', value: result, payload: { params: eventParams, result } });
  }

  function fail(error: unknown, abortError?: Error): void {
    if (attempt.isOver) return;
    runtime.supervisor?.onThrow(attempt, error);
    closeAttempt(call, abortError);
    // An abort handler may have cancelled the call.
    if (!call.ending) retryOrFail(call, error);
  }

  if (timeout !== undefined) {
    const timeOut = (): void => {
      const error = createTimeoutError(type, timeout);
      fail(error, error);
    };
    call.stopTimer = runtime.setTimer(timeOut, timeout, 'timeout', type);
  }

  try {
    const result = runtime.sideEffectOf(definition)(call.params, createContext(attempt));
    Promise.resolve(result).then(succeed, fail);
  } catch (error) {
    Promise.reject(error).catch(fail);
  }
}

/** The second argument of a side effect. */
function createContext(attempt: Attempt): SideEffectContext {
  const { call } = attempt;
  const { runtime, eventParams, requestId, attemptCount } = call;
  const { getState, extra } = runtime;

  function dispatch(action: { type: string }): unknown {
    // A log-out may go on after the `clearAll` that it dispatches.
    if (spudOf(action)?.phase === 'clearAll' && !isLockedOut(attempt)) {
      attempt.clearsAllowed = Infinity;
    }
    return dispatchAs(call, () => runtime.dispatch(withLink(action, { origin: attempt })));
  }
  // On `dispatch`, so that it survives an adapter that copies the context.
  dispatch[OWNER] = attempt;

  function progress(progress: unknown): void {
    if (!attempt.isOver) notify(call, 'progress', { params: eventParams, progress });
  }

  return withSignal(
    { signal: undefined, dispatch, getState, extra, requestId, attempt: attemptCount, progress },
    () => signalOf(attempt),
  );
}

/** Whether the attempt is from before a `clearAll`, and so could bring the last user's data back. */
export function isLockedOut({ call, clearsAllowed }: Attempt): boolean {
  return call.runtime.clearCount > clearsAllowed;
}

/**
 * Counts a refusal to a side effect that has been stopped, and says if there have been too many.
 * A loop that ignores them would freeze the event loop, so it then gets a promise that never settles.
 */
export function isSpinning(stopped: { refusals?: number }): boolean {
  const { refusals = 0 } = stopped;
  // Counted later, so that a batch of any size counts once.
  void Promise.resolve().then(() => (stopped.refusals = refusals + 1));
  return refusals >= MAX_REFUSALS;
}

/** The attempt behind a context. A store, and a context made by hand, have none. */
export function attemptOf({ dispatch }: { dispatch: unknown }): Attempt | undefined {
  return (dispatch as { [OWNER]?: Attempt } | undefined)?.[OWNER];
}

/** A copy of a request with more in its link. Any other action is returned as it is. */
export function withLink<Action>(action: Action, added: Partial<SentLink>): Action {
  if (!isRequest(action)) return action;
  // A spread that adds a field takes several times as long on Node 20.
  return Object.assign({}, action, { [LINK]: Object.assign(added, action[LINK]) });
}

function retryOrFail(call: Call, error: unknown): void {
  const { runtime, definition } = call;
  let delay: number | undefined;
  try {
    delay = retryDelay(call, error);
  } catch (bug) {
    runtime.report(bug, 'retry', definition.type);
  }
  // A retry callback may have cancelled the call.
  if (call.ending) return;
  if (delay === undefined) return failCall(call, error);
  const retry = call.delivery?.onReady ?? (() => runAttempt(call));
  call.stopTimer = runtime.setTimer(retry, delay, 'retry', definition.type);
  runtime.supervisor?.onRetry(call.attempt as Attempt);
}

/** Milliseconds until the next attempt, or `undefined` to give up. Throws what a callback throws. */
function retryDelay(
  { runtime, definition, attemptCount }: Call,
  error: unknown,
): number | undefined {
  const { retry = 0 } = definition.options;
  const { retries, when, delay }: RetryOptions =
    typeof retry === 'number' ? { retries: retry } : retry;
  if (attemptCount > retries) return undefined;
  if (when && !synchronous(when(error, attemptCount), 'when')) return undefined;
  if (delay === undefined) {
    const asked = retryAfterOf(error) ?? 0;
    if (asked > MAX_RETRY_AFTER) return undefined;
    return Math.max(asked, backOff(attemptCount, MAX_BACK_OFF, runtime.random()));
  }
  const time = typeof delay === 'number' ? delay : synchronous(delay(attemptCount, error), 'delay');
  check(time, A_TIME, 'the retry delay');
  return time;
}

/** Doubles with each attempt. The jitter keeps clients that failed together from retrying together. */
export function backOff(attempt: number, longest: number, jitter: number): number {
  return (Math.min(FIRST_BACK_OFF * 2 ** (attempt - 1), longest) * (1 + jitter)) / 2;
}
