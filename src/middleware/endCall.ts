import type { Settled } from '../actions/shapes.js';
import { createAbortError } from '../errors/interruptions.js';
import { serializeError } from '../errors/serializeError.js';
import { closeAttempt, runAttempt, type Endings } from './attempts.js';
import type { Call, Group } from './call.js';
import { settle } from './caller.js';
import { dispatchEnding, notify, type EndingPhase } from './events.js';
import { leave, takeNext } from './scheduler.js';

/** The one way out of a call. App code runs at most steps, so their order matters. */
function end(
  call: Call,
  phase: EndingPhase,
  payload: unknown,
  outcome: Settled<unknown>,
  abortError?: Error,
): void {
  if (call.stage === 'ended') return;
  const { runtime, group, key } = call;
  const { type } = call.definition;
  const wasRunning = call.stage === 'running';
  call.stage = 'ended';

  closeAttempt(call, abortError);
  // Cancelled while it was superseding another: the status already counts on this call.
  if (!call.isAnnounced) notify(call, 'started', call.params);
  leave(call, wasRunning);

  const thrown = dispatchEnding(call, phase, payload);
  if (thrown) runtime.report(thrown.error, 'store', type);
  if (call.resetsAtEnd) notify(call, 'reset', key === undefined ? undefined : { key });

  const final: Settled<unknown> = thrown ? { status: 'error', error: thrown.error } : outcome;
  for (const caller of call.callers) settle(caller, final, type, abortError);
  // An enclosing `advance` goes on by itself; recursing into it could overflow the stack.
  if (!group.isAdvancing) advance(group);
}

function describeFailure({ runtime, definition }: Call, thrown: unknown): unknown {
  const { mapError = serializeError } = definition.options;
  try {
    return mapError(thrown);
  } catch (bug) {
    runtime.report(bug, 'mapError', definition.type);
    return serializeError(thrown);
  }
}

const ENDINGS: Endings = {
  succeed(call, result) {
    end(call, 'done', { params: call.params, result }, { status: 'success', result });
  },
  fail(call, error) {
    const payload = { params: call.params, error: describeFailure(call, error) };
    end(call, 'failed', payload, { status: 'error', error });
    call.runtime.report(error, 'sideEffect', call.definition.type);
  },
};

/** Begins each call in line for which there is a place. */
export function advance(group: Group): void {
  const { isAdvancing } = group;
  group.isAdvancing = true;
  for (let call = takeNext(group); call; call = takeNext(group)) runAttempt(call, ENDINGS, 1);
  group.isAdvancing = isAdvancing;
}

export function cancelCall(call: Call, given: string): void {
  const reason = call.doomReason ?? given;
  const error = createAbortError(call.definition.type, reason);
  end(call, 'cancelled', { params: call.params, reason }, { status: 'cancelled', reason }, error);
}

/** Marks them all first, so that the place that one frees does not begin another. */
export function cancelCalls(calls: Call[], reason: string): void {
  for (const call of calls) call.doomReason ??= reason;
  for (const call of calls) cancelCall(call, reason);
}
