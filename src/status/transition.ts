import type { SpudMeta } from '../actions/shapes.js';
import { isWaiting, type AsyncStatus, type Outcome, type StoredState } from './asyncState.js';

/** Whichever of these the event's phase carries. */
export interface EventPayload {
  result?: unknown;
  error?: unknown;
  reason?: unknown;
  progress?: unknown;
  purge?: unknown;
}

/** Leaves out what is `undefined`, so that a state equals its JSON round trip. */
export function buildState(
  status: AsyncStatus,
  data?: unknown,
  error?: unknown,
  progress?: unknown,
  outcome?: Outcome,
): StoredState {
  const state: StoredState = data === undefined ? { status } : { status, data };
  if (error !== undefined) state.error = error;
  if (progress !== undefined) state.progress = progress;
  if (outcome) state.outcome = outcome;
  return state;
}

/**
 * The status machine. `inFlight` is how many calls go on after an ending.
 * Returns `state` itself when nothing changes.
 */
export function transition(
  state: StoredState,
  { phase, stale, keepData }: Partial<SpudMeta>,
  payload?: EventPayload,
  inFlight?: number,
): StoredState {
  let { data, progress, outcome } = state;
  const wasWaiting = isWaiting(state);

  if (phase === 'started') return wasWaiting ? state : buildState('waiting', data);
  if (phase === 'reset') {
    if (payload?.purge) data = undefined;
    const isUnchanged = wasWaiting || (state.status === 'idle' && data === state.data);
    return isUnchanged ? state : buildState('idle', data);
  }

  if (phase === 'done' && !stale) {
    outcome = buildState('success');
    data = keepData === false ? undefined : payload?.result;
  } else if (phase === 'failed' && !stale) {
    outcome = buildState('error', undefined, payload?.error);
  } else {
    // What is left has no outcome of its own. A superseded call takes its progress with it.
    if (phase === 'progress' || payload?.reason === 'superseded') progress = payload?.progress;
    if (phase === 'progress') inFlight = 1;
    if (!wasWaiting || (inFlight && progress === state.progress)) return state;
  }

  return inFlight
    ? buildState('waiting', data, undefined, progress, outcome)
    : buildState(outcome?.status ?? 'idle', data, outcome?.error);
}
