// How a call dispatches its events, and what happens when the store throws on one.
import {
  buildAction,
  type EndingPhase,
  type Phase,
  type SpudAction,
  type SpudMeta,
} from '../actions/shapes.js';
import { guarded } from '../checks/untrusted.js';
import { newestIn } from './lanes.js';
import type { Call } from './runtime.js';

/** The reason of a call that was cancelled because dispatching one of its events threw. */
export const STORE_ERROR = 'storeError';

export function eventOf(
  { definition, key, meta, requestId }: Call,
  phase: Phase,
  payload: unknown,
  spud: SpudMeta = { type: definition.type, phase, requestId },
): SpudAction {
  const type = definition.creators[phase]?.type ?? `@@redux-spud/${phase}`;
  const { keepData } = definition.options;
  if (meta.spud.parentId) spud.parentId = meta.spud.parentId;
  return buildAction(type, payload, spud, { key, meta, keepData });
}

/** Has an event carry the guess of this call, if it has one. */
export function withGuess(event: SpudAction, { guess }: Call): SpudAction {
  if (guess) event.meta.spud.guess = guess;
  return event;
}

/** Dispatches an event that nobody waits on, so what the store throws goes to `onError`. */
export function notify(call: Call, phase: Phase, payload: unknown): void {
  try {
    call.runtime.dispatch(eventOf(call, phase, payload));
  } catch (error) {
    call.runtime.report(error, 'store', call.definition.type);
  }
}

/**
 * Dispatches an ending, and throws what the store throws. If a reducer throws on it, `cancelled`
 * follows, so that the status does not stay `waiting`. If a reducer throws on that too, `abandoned`
 * follows, which no app's reducer handles.
 */
export function emitEnding(call: Call, phase: EndingPhase | 'abandoned', payload: unknown): void {
  const { runtime, definition, group, lane, eventParams, requestId, order } = call;
  const { newestOutcome } = lane;
  const before = runtime.getState();
  // The action carries the counts, since a count kept in a saved state would never reach zero.
  const spud: SpudMeta = {
    type: definition.type,
    phase,
    requestId,
    pending: lane.size,
    pendingInType: group.size,
  };
  if (phase === 'done' || phase === 'failed') {
    if (order < newestOutcome) spud.stale = true;
    else lane.newestOutcome = order;
  }
  const event = eventOf(call, phase, payload, spud);
  // The guess of a call that supersedes this one takes over in the same action, so nothing flickers.
  const successor = newestIn(lane);
  if (successor?.startedEvent === 'due') withGuess(event, successor);
  try {
    runtime.dispatch(event);
  } catch (error) {
    // A reducer that throws leaves the state as it was. A subscriber throws after it has changed.
    if (runtime.getState() === before && phase !== 'abandoned') {
      lane.newestOutcome = newestOutcome;
      const fallback = phase === 'cancelled' ? 'abandoned' : 'cancelled';
      guarded(() => emitEnding(call, fallback, { params: eventParams, reason: STORE_ERROR }));
    }
    throw error;
  }
}
