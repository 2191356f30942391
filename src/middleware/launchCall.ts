import { runAttempt } from './attempts.js';
import { hasEnded, type Call } from './call.js';
import { cancelCall } from './endCall.js';
import { emit, STORE_ERROR } from './events.js';

function begin(call: Call): void {
  // A signal that many calls share tells them one at a time, and the place that the first one frees
  // must not begin the next.
  for (const caller of call.callers) caller.checkSignal();
  if (!hasEnded(call)) runAttempt(call, 1);
}

/** Dispatches `started`, and takes the call through its debounce, its queue and its limit. */
export function launchCall(call: Call): void {
  const { definition, group, lane, cleanups } = call;
  const { debounce, concurrency, limit } = definition.options;
  // The side effect needs two things, in either order: a place, and `started` dispatched.
  let needs = 2;

  function takePlace(): void {
    // A call leaves the line only after its ending has been dispatched.
    if (hasEnded(call)) return;
    call.stage = 'running';
    if (!--needs) begin(call);
  }

  function waitForPlace(): void {
    if (limit) group.gate(limit, takePlace, cleanups);
    else takePlace();
  }

  function waitForTurn(): void {
    call.stage = 'waiting';
    if (concurrency === 'queue') lane.gate(1, waitForPlace, cleanups);
    else waitForPlace();
  }

  // In line first, so that a call which a subscriber starts on `started` comes after this one.
  if (debounce === undefined) waitForTurn();
  else call.timer = setTimeout(waitForTurn, debounce);
  if (hasEnded(call)) return;

  call.isAnnounced = true;
  try {
    emit(call, 'started', call.params);
  } catch (error) {
    cancelCall(call, STORE_ERROR);
    throw error;
  }
  if (!--needs) begin(call);
}
