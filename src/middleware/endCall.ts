import { synchronous } from '../checks/synchronous.js';
import type { AbortError } from '../errors/interruptions.js';
import { serializeError } from '../errors/serializeError.js';
import { isUnused, leave } from '../scheduling/gate.js';
import { remove } from '../scheduling/list.js';
import { closeAttempt } from './attempt.js';
import { settle } from './caller.js';
import { checkStream } from './debounce.js';
import { emitEnding, notify } from './events.js';
import type { Call, Ending } from './records.js';

/**
 * Dispatches the ending, settles the tasks and frees the places. App code runs at most steps, and
 * may end the call's parent, which then finishes this call first. So only one `finishCall` counts.
 */
export function finishCall(call: Call, { phase, value, payload }: Ending): void {
  const { runtime, definition, group, lane, key, scope, callers } = call;
  closeAttempt(call, phase === 'cancelled' ? (value as AbortError) : undefined);
  // Cancelled while it was superseding another: the status already counts on this call.
  if (call.announcement === 'due') {
    call.announcement = 'made';
    notify(call, 'started', call.params);
  }
  if (!call.node) return;

  remove(call.node);
  call.node = undefined;
  checkStream(lane);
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
  for (const caller of callers) settle(caller, phase, value);
  runtime.supervisor?.onLeave(call);
  for (const ticket of call.tickets) leave(ticket);
  if (scope !== undefined && isUnused(runtime.scopes.get(scope))) runtime.scopes.delete(scope);
}

/** The one way out of a call. */
export function endCall(call: Call, ending: Ending): void {
  if (call.ending) return;
  call.ending = ending;
  finishCall(call, ending);
}

export function failCall(call: Call, thrown: unknown): void {
  const { runtime, definition, params } = call;
  let error: unknown;
  try {
    error = synchronous((definition.options.mapError ?? serializeError)(thrown), 'mapError');
  } catch (bug) {
    runtime.report(bug, 'mapError', definition.type);
    error = serializeError(thrown);
  }
  endCall(call, { phase: 'failed', value: thrown, payload: { params, error } });
  if (!runtime.supervisor?.isReported(call, thrown))
    runtime.report(thrown, 'sideEffect', definition.type);
}
