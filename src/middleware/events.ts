// How a call dispatches its events: what each one says, also when the app's middleware lets another
// action overtake it, and what happens when the store throws on one.
import { buildAction, type Phase, type SpudAction, type SpudMeta } from '../actions/shapes.js';
import { trackTransit, type Transit } from '../actions/transit.js';
import { guarded } from '../checks/untrusted.js';
import { newestIn } from './lanes.js';
import type { Call, Ending } from './runtime.js';

/** The reason of a call that was cancelled because dispatching one of its events threw. */
export const STORE_ERROR = 'storeError';

export function eventOf(
  { definition, key, meta, requestId }: Call,
  phase: Phase,
  payload: unknown,
): SpudAction {
  const type = definition.creators[phase]?.type ?? `@@redux-spud/${phase}`;
  const { keepData } = definition.options;
  const spud: SpudMeta = { type: definition.type, phase, requestId };
  if (meta.spud.parentId) spud.parentId = meta.spud.parentId;
  return buildAction(type, payload, spud, { key, meta, keepData });
}

/** Dispatches an event that nobody waits on, so what the store throws goes to `onError`. */
export function notify(call: Call, phase: Phase, payload?: unknown): void {
  try {
    emit(call, phase, payload);
  } catch (error) {
    call.runtime.report(error, 'store', call.definition.type);
  }
}

/**
 * Dispatches an event, and throws what the store throws. If a reducer throws on an ending,
 * `cancelled` follows, so that the status does not stay `waiting`. If a reducer throws on that too,
 * `abandoned` follows, which no app's reducer handles.
 */
export function emit(call: Call, phase: Phase, payload: unknown, real?: Ending): void {
  const { runtime, group, lane, key, node: wasInFlight, order, eventParams } = call;
  const { clearCount, getState } = runtime;
  const { newestOutcome } = lane;
  // The guess of a call that supersedes this one takes over in the same action, so nothing flickers.
  const guessingCall = wasInFlight ? call : newestIn(lane);

  /** The event as things stand. It is built again after each action that overtakes it. */
  function build(phase: Phase, payload: unknown, real?: Ending): SpudAction {
    const event = eventOf(call, phase, payload);
    const { spud } = event.meta;
    if (phase === 'done' || phase === 'failed') {
      if (order < lane.newestOutcome) spud.stale = true;
      else lane.newestOutcome = order;
    }
    // Only until that call's `started` has been dispatched, and while the call is in flight.
    if (
      guessingCall?.guess &&
      guessingCall.node &&
      guessingCall.startedEvent === (wasInFlight ? 'underway' : 'due')
    ) {
      spud.guess = guessingCall.guess;
    }
    if (real) spud.ending = build(real.phase, real.payload);
    const isInFlight = call.node;
    if (isInFlight || phase === 'reset') return event;
    // The action carries the counts, since a count kept in a saved state would never reach zero.
    spud.pending = group.lanes.get(key)?.size ?? 0;
    spud.pendingInType = group.size;
    // It has been overtaken by its own call's ending, or it is a result from before a log-out.
    if (wasInFlight || (phase === 'done' && runtime.clearCount > clearCount)) spud.stale = true;
    return event;
  }

  const event = build(phase, payload, real);
  let state = getState();
  const transit: Transit = {
    event,
    isHeld: () => getState() === state,
    update() {
      const { spud } = build(phase, payload, real).meta;
      state = getState();
      transit.newer = spud;
      // The one change to a dispatched event: the app's own reducers have no other way to learn
      // that they should skip it. `Reflect.set` leaves a frozen one alone.
      if (spud.stale !== event.meta.spud.stale) Reflect.set(event.meta, 'spud', spud);
    },
  };
  try {
    trackTransit(transit, () => runtime.dispatch(event));
  } catch (error) {
    // A reducer that throws leaves the state as it was. A subscriber throws after it has changed.
    const isEnding = !wasInFlight && phase !== 'reset';
    if (isEnding && transit.isHeld() && phase !== 'abandoned') {
      lane.newestOutcome = newestOutcome;
      guarded(() =>
        emit(call, phase === 'cancelled' ? 'abandoned' : 'cancelled', {
          params: eventParams,
          reason: STORE_ERROR,
        }),
      );
    }
    throw error;
  }
  // A log holds the event as it was first built. If that carries the guess of a call that has ended
  // since, or counts such calls, a replay would wait for ever. So `abandoned` follows it.
  if (
    transit.isOutdated &&
    (guessingCall ? !guessingCall.node : event.meta.spud.pending && !lane.size)
  ) {
    notify(guessingCall ?? call, 'abandoned');
  }
}
