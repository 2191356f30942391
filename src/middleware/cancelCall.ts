import { createAbortError } from '../errors/interruptions.js';
import { settle } from './caller.js';
import { endCall } from './endCall.js';
import type { Call, Caller, Ending } from './records.js';

export function cancellationOf({ definition, params }: Call, reason: string): Ending {
  const value = createAbortError(definition.type, reason);
  return { phase: 'cancelled', value, payload: { params, reason } };
}

export function cancelCall(call: Call, reason: string): void {
  if (!call.ending) endCall(call, cancellationOf(call, reason));
}

/** Takes those that have not begun first, so that the place that one frees begins none of them. */
export function cancelCalls(calls: Call[], reason: string): void {
  calls[0]?.runtime.supervisor?.onCancelling(calls, reason);
  for (const call of calls) if (call.stage !== 'running') cancelCall(call, reason);
  for (const call of calls) cancelCall(call, reason);
}

/** A call is cancelled with its last caller. Once it is ending, its ending settles the task. */
export function withdraw(caller: Caller, reason: string): void {
  const { call } = caller;
  if (call && (call.ending || !--call.remaining)) cancelCall(call, reason);
  else settle(caller, 'cancelled', createAbortError(caller.type, reason));
}
