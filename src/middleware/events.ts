// How a call dispatches its events: what each one says, also when the app's middleware lets another
// action overtake it, and what happens when the store throws on one.
import { buildAction, type Phase, type SpudAction, type SpudMeta } from '../actions/shapes.js';
import { guarded } from '../checks/untrusted.js';
import { newestIn } from './lanes.js';
import type { Call, Ending, Runtime, Transit } from './runtime.js';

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
export function notify(call: Call, phase: Phase, payload: unknown): void {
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
  const { runtime, group, lane, key, node, order, eventParams } = call;
  const { clearCount } = runtime;
  const { newestOutcome } = lane;
  const isEnding = !node && phase !== 'reset';
  const event = eventOf(call, phase, payload);
  if (real) event.meta.spud.ending = eventOf(call, real.phase, real.payload);
  const { spud } = (event.meta.spud.ending ?? event).meta;
  if (spud.phase === 'done' || spud.phase === 'failed') {
    if (order < newestOutcome) spud.stale = true;
    else lane.newestOutcome = order;
  }
  // The guess of a call that supersedes this one takes over in the same action, so nothing flickers.
  const guesser = node ? call : newestIn(lane);
  if (guesser?.guess && guesser.startedEvent === (node ? 'underway' : 'due')) {
    spud.guess = guesser.guess;
  }

  /** Runs now, and again after each action that overtakes the event. */
  function update(): void {
    if (call.node || phase === 'reset') return;
    // The action carries the counts, since a count kept in a saved state would never reach zero.
    spud.pending = event.meta.spud.pending = group.lanes.get(key)?.size ?? 0;
    spud.pendingInType = event.meta.spud.pendingInType = group.size;
    // It has been overtaken by its own call's ending, or it is a result from before a log-out.
    if (!isEnding || (spud.phase === 'done' && runtime.clearCount > clearCount)) spud.stale = true;
    if (spud.guess && !guesser?.node) delete spud.guess;
  }

  update();
  const transit = { state: runtime.getState(), update };
  try {
    trackTransit(runtime, transit, () => runtime.dispatch(event));
  } catch (error) {
    // A reducer that throws leaves the state as it was. A subscriber throws after it has changed.
    if (isEnding && runtime.getState() === transit.state && phase !== 'abandoned') {
      lane.newestOutcome = newestOutcome;
      const fallback = phase === 'cancelled' ? 'abandoned' : 'cancelled';
      guarded(() => emit(call, fallback, { params: eventParams, reason: STORE_ERROR }));
    }
    throw error;
  }
}

/**
 * Runs a dispatch: of the event that `transit` describes, or of any other action. A middleware that
 * dispatches before its `next` gets its action to the reducers ahead of the event that it is holding.
 * That event is then updated, so that it is true when it arrives.
 */
export function trackTransit(
  runtime: Runtime,
  transit: Transit | undefined,
  dispatch: () => unknown,
): unknown {
  const { transit: outer, getState } = runtime;
  const isOvertaking = outer && outer.state === getState();
  runtime.transit = transit;
  try {
    return dispatch();
  } finally {
    runtime.transit = outer;
    if (isOvertaking) {
      outer.state = getState();
      outer.update();
    }
  }
}
