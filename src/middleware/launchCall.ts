import { admit } from '../scheduling/gate.js';
import { advance } from './admission.js';
import { cancelCall } from './cancelCall.js';
import { startDebounce } from './debounce.js';
import { emit, STORE_ERROR } from './events.js';
import type { Call } from './records.js';

/** Dispatches `started`, and sets the call on its way. */
export function launchCall(call: Call, debounce: number | undefined): void {
  // In line first, so that a call which a subscriber starts on `started` comes after this one.
  if (debounce !== undefined) startDebounce(call, debounce, advance);
  for (const { gate } of call.tickets) admit(gate);
  advance(call);
  if (call.ending) return;

  call.announcement = 'underway';
  try {
    emit(call, 'started', call.params);
  } catch (error) {
    cancelCall(call, STORE_ERROR);
    throw error;
  }
  call.announcement = 'made';
  advance(call);
}
