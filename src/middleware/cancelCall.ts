import { createAbortError } from '../errors/interruptions.js';
import { settle } from './caller.js';
import { endCall } from './endCall.js';
import type { Call, Caller } from './records.js';

export function cancelCall(call: Call, reason: string): void {
  if (call.ending) return;
  const value = createAbortError(call.definition.type, reason);
  endCall(call, { phase: 'cancelled', value, payload: { params: call.params, reason } });
}

/** Takes those that have not begun first, so that the place that one frees begins none of them. */
export function cancelCalls(calls: Call[], reason: string): void {
  for (const call of calls) if (call.stage !== 'running') cancelCall(call, reason);
  for (const call of calls) cancelCall(call, reason);
}

/** A call is cancelled with its last caller. Once it is ending, its ending settles the task. */
export function withdraw(caller: Caller, reason: string): void {
  const { call } = caller;
  const isAnother = (other: Caller): boolean => other !== caller && !other.ending;
  if (call && (call.ending || !call.callers.some(isAnother))) cancelCall(call, reason);
  else settle(caller, 'cancelled', createAbortError(caller.type, reason));
}
