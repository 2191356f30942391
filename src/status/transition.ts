import type { SpudMeta } from '../actions/shapes.js';
import { isWaiting, type Outcome, type StoredState } from './asyncState.js';

/** Whichever of these the event's phase carries. */
export interface EventPayload {
  result?: unknown;
  error?: unknown;
  reason?: unknown;
  progress?: unknown;
  purge?: unknown;
}

const NO_OUTCOME: Outcome = { status: 'idle' };
const SUCCESS: Outcome = { status: 'success' };

/** Leaves out what is `undefined`, so that a state equals its JSON round trip. */
function resting({ status, error }: Outcome, data: unknown): StoredState {
  const state: StoredState = data === undefined ? { status } : { status, data };
  if (error !== undefined) state.error = error;
  return state;
}

function waiting(data: unknown, progress?: unknown, outcome?: Outcome): StoredState {
  const state = resting({ status: 'waiting' }, data);
  if (progress !== undefined) state.progress = progress;
  if (outcome) state.outcome = outcome;
  return state;
}

/** Ends a wait that no call is behind. */
export function stopWaiting(state: StoredState): StoredState {
  return isWaiting(state) ? resting(NO_OUTCOME, state.data) : state;
}

export function reset(state: StoredState, purge: unknown): StoredState {
  const data = purge ? undefined : state.data;
  const unchanged = isWaiting(state) || (state.status === 'idle' && data === state.data);
  return unchanged ? state : resting(NO_OUTCOME, data);
}

function withProgress(state: StoredState, progress: unknown): StoredState {
  const unchanged = !isWaiting(state) || progress === state.progress;
  return unchanged ? state : waiting(state.data, progress, state.outcome);
}

/**
 * The status machine. `othersInFlight` says whether the wait goes on after an ending.
 * Returns `state` itself when nothing changes.
 */
export function transition(
  state: StoredState,
  { phase, stale, keepData }: SpudMeta,
  payload: EventPayload | undefined,
  othersInFlight: boolean,
): StoredState {
  if (phase === 'started') return isWaiting(state) ? state : waiting(state.data);
  if (phase === 'progress') return withProgress(state, payload?.progress);
  if (phase === 'reset') return reset(state, payload?.purge);

  if ((phase === 'done' || phase === 'failed') && !stale) {
    const outcome =
      phase === 'done' ? SUCCESS : resting({ status: 'error', error: payload?.error }, undefined);
    const data = phase === 'failed' ? state.data : keepData === false ? undefined : payload?.result;
    return othersInFlight ? waiting(data, state.progress, outcome) : resting(outcome, data);
  }

  // What is left ends a call without an outcome of its own.
  if (!isWaiting(state)) return state;
  if (!othersInFlight) return resting(state.outcome ?? NO_OUTCOME, state.data);
  return payload?.reason === 'superseded' ? withProgress(state, undefined) : state;
}
