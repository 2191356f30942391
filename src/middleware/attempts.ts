import type { SideEffectContext } from '../actions/sideEffect.js';
import { createTimeoutError } from '../errors/interruptions.js';
import { closeAttempt, hasEnded, type Call } from './call.js';
import { endCall, failCall } from './endCall.js';
import { notify } from './events.js';
import { retryDelay } from './retry.js';

function retryOrFail(call: Call, attempt: number, error: unknown): void {
  const { runtime, definition } = call;
  let delay: number | undefined;
  try {
    delay = retryDelay(definition.options.retry, attempt, error);
  } catch (bug) {
    runtime.report(bug, 'retry', definition.type);
  }
  // A retry callback may have cancelled the call.
  if (hasEnded(call)) return;
  if (delay === undefined) failCall(call, error);
  else call.timer = setTimeout(() => runAttempt(call, attempt + 1), delay);
}

/** Runs the side effect now. Its outcome always comes later, even when it throws at once. */
export function runAttempt(call: Call, attempt: number): void {
  const { runtime, definition, params, requestId } = call;
  const { dispatch, getState, extra } = runtime;
  const { type, sideEffect, options } = definition;
  const { timeout } = options;
  // Made when it is first needed, since it costs more than the rest of a call.
  let controller: AbortController | undefined;
  const getController = (): AbortController => (controller ??= new AbortController());
  call.getController = getController;

  function progress(progress: unknown): void {
    if (call.getController === getController) notify(call, 'progress', { params, progress });
  }

  function succeed(result: unknown): void {
    if (call.getController === getController) endCall(call, 'done', result, { params, result });
  }

  function fail(error: unknown, abortError?: Error): void {
    if (call.getController !== getController) return;
    closeAttempt(call, abortError);
    // An abort handler may have cancelled the call.
    if (!hasEnded(call)) retryOrFail(call, attempt, error);
  }

  if (timeout !== undefined) {
    call.timer = setTimeout(() => {
      const error = createTimeoutError(type, timeout);
      fail(error, error);
    }, timeout);
  }

  // `signal` must be lazy, yet survive a spread. A proxy does that in 30 ns; an own getter takes 200.
  const context = new Proxy<Record<string | symbol, unknown>>(
    { signal: undefined, dispatch, getState, extra, requestId, attempt, progress },
    { get: (fields, name) => (name === 'signal' ? getController().signal : fields[name]) },
  ) as unknown as SideEffectContext;

  try {
    Promise.resolve(sideEffect(params, context)).then(succeed, fail);
  } catch (error) {
    Promise.reject(error).catch(fail);
  }
}
