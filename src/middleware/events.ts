import { buildAction, buildSpudMeta, type Suffixes } from '../actions/eventCreators.js';
import type { SpudAction } from '../actions/shapes.js';
import { guarded } from '../errors/guarded.js';
import type { Call } from './call.js';

export type EndingPhase = 'done' | 'failed' | 'cancelled';

/** Wrapped, because `undefined` can be thrown too. */
export interface Thrown {
  error: unknown;
}

/** The reason of a call that was cancelled because dispatching one of its events threw. */
export const STORE_ERROR = 'storeError';

function eventOf(call: Call, phase: keyof Suffixes, payload: unknown): SpudAction {
  const { type, types, options } = call.definition;
  const spud = buildSpudMeta(type, phase, call.key, options, call.requestId);
  return buildAction(types[phase], payload, call.meta, spud);
}

/** Says how many calls remain, so that the reducer never trusts a count in a saved state. */
function endingOf(call: Call, phase: EndingPhase, payload: unknown): SpudAction {
  const event = eventOf(call, phase, payload);
  const { spud } = event.meta;
  spud.pending = call.lane.inFlight;
  if (call.key !== undefined) spud.pendingInType = call.group.inFlight;
  if (phase !== 'cancelled' && call.order < call.lane.newestOutcome) spud.stale = true;
  return event;
}

/** Dispatches `started`, and throws what the store throws. */
export function announce(call: Call): void {
  call.isAnnounced = true;
  call.runtime.dispatch(eventOf(call, 'started', call.params));
}

/** Dispatches an event that nobody waits on, so what the store throws goes to `onError`. */
export function notify(call: Call, phase: keyof Suffixes, payload: unknown): void {
  try {
    call.runtime.dispatch(eventOf(call, phase, payload));
  } catch (error) {
    call.runtime.report(error, 'store', call.definition.type);
  }
}

/**
 * Ends the wait after the store refused an ending: with `cancelled` or, if that is refused too, with
 * an action whose type no app's reducer handles.
 */
function endRefused(call: Call, refused: EndingPhase): void {
  const payload = { params: call.params, reason: STORE_ERROR };
  if (refused !== 'cancelled') {
    dispatchEnding(call, 'cancelled', payload);
    return;
  }
  const event = endingOf(call, 'cancelled', payload);
  event.type = '@@redux-spud/abandoned';
  event.meta.spud.phase = 'abandoned';
  guarded(() => call.runtime.dispatch(event));
}

/** Dispatches a call's ending, and returns what the store threw, if it did. */
export function dispatchEnding(
  call: Call,
  phase: EndingPhase,
  payload: unknown,
): Thrown | undefined {
  const { runtime, lane } = call;
  const before = runtime.getState();
  let thrown: Thrown | undefined;
  try {
    runtime.dispatch(endingOf(call, phase, payload));
  } catch (error) {
    thrown = { error };
  }
  // A reducer that throws leaves the state as it was. A subscriber throws after it has changed.
  if (thrown && runtime.getState() === before) endRefused(call, phase);
  else if (phase !== 'cancelled') lane.newestOutcome = Math.max(lane.newestOutcome, call.order);
  return thrown;
}
