import type { SideEffectContext } from '../actions/sideEffect.js';
import { createTimeoutError } from '../errors/interruptions.js';
import type { Attempt, Call } from './call.js';
import { notify } from './events.js';
import { retryDelay } from './retry.js';

/** How the attempts of a call report their final result. */
export interface Endings {
  succeed: (call: Call, result: unknown) => void;
  fail: (call: Call, error: unknown) => void;
}

function signalOf(attempt: Attempt): AbortSignal {
  if (!attempt.controller) {
    attempt.controller = new AbortController();
    if (attempt.abortError) attempt.controller.abort(attempt.abortError);
  }
  return attempt.controller.signal;
}

/** Stops the call's timer and drops whatever its attempt still does. An error aborts the signal. */
export function closeAttempt(call: Call, abortError?: Error): void {
  const { attempt, timer } = call;
  call.attempt = call.timer = undefined;
  if (timer !== undefined) clearTimeout(timer);
  if (attempt && abortError) {
    attempt.abortError = abortError;
    attempt.controller?.abort(abortError);
  }
}

function createContext(call: Call, attempt: Attempt, number: number): SideEffectContext {
  const { dispatch, getState, extra } = call.runtime;
  const fields: Record<keyof SideEffectContext, unknown> = {
    signal: undefined,
    dispatch,
    getState,
    extra,
    requestId: call.requestId,
    attempt: number,
    progress(progress: unknown): void {
      if (call.attempt === attempt) notify(call, 'progress', { params: call.params, progress });
    },
  };
  // `signal` must be lazy, yet survive a spread. A proxy does that in 30 ns; an own getter takes 200.
  return new Proxy(fields, {
    get: (_, name: keyof SideEffectContext) =>
      name === 'signal' ? signalOf(attempt) : fields[name],
  }) as SideEffectContext;
}

function retryOrFail(call: Call, endings: Endings, number: number, error: unknown): void {
  const { runtime, definition } = call;
  let delay: number | undefined;
  try {
    delay = retryDelay(definition.options.retry, number, error);
  } catch (bug) {
    runtime.report(bug, 'retry', definition.type);
  }
  // A retry callback may have cancelled the call.
  if (call.stage === 'ended') return;
  if (delay === undefined) endings.fail(call, error);
  else call.timer = setTimeout(() => runAttempt(call, endings, number + 1), delay);
}

/** Runs the side effect now. Its outcome always comes later, even when it throws at once. */
export function runAttempt(call: Call, endings: Endings, number: number): void {
  const { type, sideEffect, options } = call.definition;
  const { timeout } = options;
  const attempt: Attempt = { controller: undefined, abortError: undefined };
  call.attempt = attempt;

  function onFailure(error: unknown, abortError?: Error): void {
    if (call.attempt !== attempt) return;
    closeAttempt(call, abortError);
    // An abort handler may have cancelled the call.
    if (call.stage !== 'ended') retryOrFail(call, endings, number, error);
  }

  if (timeout !== undefined) {
    call.timer = setTimeout(() => {
      const error = createTimeoutError(type, timeout);
      onFailure(error, error);
    }, timeout);
  }

  try {
    Promise.resolve(sideEffect(call.params, createContext(call, attempt, number))).then(
      (result) => {
        if (call.attempt === attempt) endings.succeed(call, result);
      },
      onFailure,
    );
  } catch (error) {
    void Promise.resolve().then(() => onFailure(error));
  }
}
