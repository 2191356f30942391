// Step 5 of a call: it is done, fails or is cancelled. Every call leaves through `finishCall`.
import type { EndingPhase } from '../actions/shapes.js';
import { synchronous } from '../checks/check.js';
import { ignore } from '../checks/untrusted.js';
import { createAbortError, toReason, type AbortError } from '../errors/interruptions.js';
import { serializeError } from '../errors/serializeError.js';
import { emit, notify } from './events.js';
import { isUnused, leave } from './gate.js';
import { leaveLane } from './lanes.js';
import type { Call, Caller, Ending } from './runtime.js';

export function endCall(call: Call, ending: Ending): void {
  if (call.ending) return;
  call.ending = ending;
  finishCall(call);
}

/** What was thrown, as `failed` carries it. */
export function describeFailure({ runtime, definition }: Call, thrown: unknown): unknown {
  try {
    return synchronous((definition.options.mapError ?? serializeError)(thrown), 'mapError');
  } catch (bug) {
    runtime.report(bug, 'mapError', definition.type);
    return serializeError(thrown);
  }
}

export function failCall(call: Call, thrown: unknown): void {
  const { runtime, definition, eventParams } = call;
  const error = describeFailure(call, thrown);
  endCall(call, { phase: 'failed', value: thrown, payload: { params: eventParams, error } });
  if (runtime.supervisor?.isReported(call, thrown)) return;
  runtime.report(thrown, 'sideEffect', definition.type);
}

export function cancellationOf({ definition, eventParams }: Call, reason: string): Ending {
  const value = createAbortError(definition.type, reason);
  return { phase: 'cancelled', value, payload: { params: eventParams, reason } };
}

export function cancelCall(call: Call, reason: string): void {
  if (!call.ending) endCall(call, cancellationOf(call, reason));
}

/** For a side effect that finds it cannot go on. A write of the outbox fails instead, and so is kept. */
export function cancelFromWithin(call: Call, reason: string): void {
  if (!call.delivery) cancelCall(call, reason);
}

/** Every ending is decided before the first is dispatched, so a freed place begins none of them. */
export function cancelCalls(calls: Call[], reason: string): void {
  calls[0]?.runtime.supervisor?.onCancelling(calls, reason);
  for (const call of calls) call.ending ??= cancellationOf(call, reason);
  // The calls that are still waiting hear of it first.
  for (const call of calls) if (call.stage !== 'running') finishCall(call);
  for (const call of calls) finishCall(call);
}

/** Cancels one caller's task. The call itself is cancelled when its last caller withdraws. */
export function withdraw(caller: Caller, reason: string): void {
  const { call } = caller;
  // A call that is already ending will settle the task with its own ending.
  if (call && (call.ending || call.callers.size === 1)) return cancelCall(call, reason);
  call?.callers.delete(caller);
  settle(caller, 'cancelled', createAbortError(caller.type, reason));
}

/** Cancels the task if its signal has aborted, even if the signal's event has not yet come. */
export function cancelIfAborted({ signal, task }: Caller): void {
  if (signal?.aborted) task.cancel(toReason(signal.reason, 'aborted'));
}

/**
 * Dispatches the ending that was decided, settles the tasks and frees the places. This may run again
 * for the same call, even from its own abort handler. Only the first run does the work.
 */
export function finishCall(call: Call): void {
  const ending = call.ending as Ending;
  let { phase, value } = ending.real ?? ending;
  const { runtime, definition, key, scope, callers } = call;
  closeAttempt(call, ending.phase === 'cancelled' ? (ending.value as AbortError) : undefined);
  // A call can be cancelled before its `started`, while it supersedes another. The other's ending
  // has counted it as in flight, so it still needs both events.
  if (call.startedEvent === 'due') {
    call.startedEvent = 'sent';
    notify(call, 'started', call.eventParams);
  }
  const hasEnded = !call.node;
  if (hasEnded) return;
  leaveLane(call);
  call.delivery?.onEnding(ending);

  try {
    dispatchAs(call, () => emit(call, ending.phase, ending.payload, ending.real));
  } catch (error) {
    runtime.report(error, 'store', definition.type);
    phase = 'failed';
    value = error;
  }
  if (call.isCycle) notify(call, 'reset', key === undefined ? undefined : { key });
  for (const caller of callers) settle(caller, phase, value);
  runtime.supervisor?.onLeave(call);
  for (const ticket of call.tickets) leave(ticket);
  if (scope !== undefined && isUnused(runtime.scopes.get(scope))) runtime.scopes.delete(scope);
}

/** Notes which call is behind a dispatch, so that the outbox can tell which one changed the owner. */
export function dispatchAs(call: Call, dispatch: () => unknown): unknown {
  const { runtime } = call;
  const outer = runtime.dispatcher;
  runtime.dispatcher = call;
  try {
    return dispatch();
  } finally {
    runtime.dispatcher = outer;
  }
}

/** Stops the call's timer and drops whatever its attempt still does. An error aborts the signal. */
export function closeAttempt({ runtime, attempt, stopTimer }: Call, abortError?: Error): void {
  stopTimer?.();
  if (!attempt) return;
  if (!attempt.isOver) attempt.abortError = abortError;
  attempt.isOver = true;
  runtime.supervisor?.onClose(attempt);
  if (attempt.abortError) attempt.controller?.abort(attempt.abortError);
}

/** Settles the task, once, with the result, the thrown value or the `AbortError`. */
export function settle(caller: Caller, phase: EndingPhase, value: unknown): void {
  if (caller.ending) return;
  caller.ending = phase;
  // Where each call starts the next, for ever, this link would keep all of them in memory.
  caller.origin = undefined;
  caller.stopListening?.();
  if (phase === 'done') return caller.resolve(value);
  // Nobody has to await a task, so its rejection counts as handled.
  caller.task.catch(ignore);
  caller.reject(value);
}
