import type { EndingPhase } from '../actions/shapes.js';
import { createAbortError } from '../errors/interruptions.js';
import { serializeError } from '../errors/serializeError.js';
import { closeAttempt, hasEnded, type Call } from './call.js';
import { emitEnding, notify } from './events.js';
import { remove, type List } from './list.js';

/**
 * The one way out of a call. `value` is what its tasks settle with. App code runs at most steps,
 * so their order matters.
 */
export function endCall(call: Call, phase: EndingPhase, value: unknown, payload: unknown): void {
  if (hasEnded(call)) return;
  const { runtime, definition, group, lane, key, callers } = call;
  call.stage = 'ended';
  closeAttempt(call, phase === 'cancelled' && value);
  // Cancelled while it was superseding another: the status already counts on this call.
  if (!call.isAnnounced) notify(call, 'started', call.params);

  remove(call.node as List<Call>);
  group.size--;
  // A type without keys has one lane, which is kept for its next call.
  if (!--lane.size && key !== undefined) group.lanes.delete(key);

  try {
    emitEnding(call, phase, payload);
  } catch (error) {
    runtime.report(error, 'store', definition.type);
    phase = 'failed';
    value = error;
  }
  if (callers.some((caller) => caller.isCycle)) {
    notify(call, 'reset', key === undefined ? undefined : { key });
  }
  for (const caller of callers) caller.settle(phase, value);
  for (const cleanup of call.cleanups) cleanup();
}

export function failCall(call: Call, thrown: unknown): void {
  const { runtime, definition, params } = call;
  let error: unknown;
  try {
    error = (definition.options.mapError ?? serializeError)(thrown);
  } catch (bug) {
    runtime.report(bug, 'mapError', definition.type);
    error = serializeError(thrown);
  }
  endCall(call, 'failed', thrown, { params, error });
  runtime.report(thrown, 'sideEffect', definition.type);
}

export function cancelCall(call: Call, reason: string): void {
  const error = createAbortError(call.definition.type, reason);
  endCall(call, 'cancelled', error, { params: call.params, reason });
}

/** Takes those that have not begun first, so that the place that one frees begins none of them. */
export function cancelCalls(calls: Call[], reason: string): void {
  for (const call of calls) if (call.stage !== 'running') cancelCall(call, reason);
  for (const call of calls) if (!hasEnded(call)) cancelCall(call, reason);
}
