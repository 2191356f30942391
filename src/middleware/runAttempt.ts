import { createTimeoutError } from '../errors/interruptions.js';
import { closeAttempt } from './attempt.js';
import { createContext } from './context.js';
import { endCall, failCall } from './endCall.js';
import type { Attempt, Call } from './records.js';
import { retryDelay } from './retry.js';

function retryOrFail({ call, number }: Attempt, error: unknown): void {
  const { runtime, definition } = call;
  const { type, options } = definition;
  let delay: number | undefined;
  try {
    delay = retryDelay(options.retry, number, error, runtime.random);
  } catch (bug) {
    runtime.report(bug, 'retry', type);
  }
  // A retry callback may have cancelled the call.
  if (call.ending) return;
  if (delay === undefined) failCall(call, error);
  else call.stopTimer = runtime.setTimer(() => runAttempt(call, number + 1), delay, 'retry', type);
}

/** Runs the side effect now. Its outcome always comes later, even when it throws at once. */
export function runAttempt(call: Call, number: number): void {
  const { runtime, definition, params } = call;
  const { type, options } = definition;
  const { timeout } = options;
  const attempt: Attempt = {
    call,
    number,
    isOver: false,
    controller: undefined,
    abortError: undefined,
  };
  call.attempt = attempt;

  function succeed(result: unknown): void {
    if (!attempt.isOver)
      endCall(call, { phase: 'done', value: result, payload: { params, result } });
  }

  function fail(error: unknown, abortError?: Error): void {
    if (attempt.isOver) return;
    runtime.supervisor?.onThrow(attempt, error);
    closeAttempt(call, abortError);
    // An abort handler may have cancelled the call.
    if (!call.ending) retryOrFail(attempt, error);
  }

  if (timeout !== undefined) {
    const timeOut = (): void => {
      const error = createTimeoutError(type, timeout);
      fail(error, error);
    };
    call.stopTimer = runtime.setTimer(timeOut, timeout, 'timeout', type);
  }

  try {
    const sideEffect = runtime.sideEffectOf(definition);
    Promise.resolve(sideEffect(call.input, createContext(attempt))).then(succeed, fail);
  } catch (error) {
    Promise.reject(error).catch(fail);
  }
}
