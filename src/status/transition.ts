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
  { data, error, progress, outcome }: Omit<StoredState, 'status'>,
): StoredState {
  const state: StoredState = data === undefined ? { status } : { status, data };
  if (error !== undefined) state.error = error;
  if (progress !== undefined) state.progress = progress;
  if (outcome) state.outcome = outcome;
  return state;
}

function withProgress(state: StoredState, progress: unknown): StoredState {
  return progress === state.progress ? state : buildState('waiting', { ...state, progress });
}

function stopWaiting(data: unknown, outcome: Outcome | undefined): StoredState {
  return buildState(outcome?.status ?? 'idle', { data, error: outcome?.error });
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
  const { data, progress } = state;
  const wasWaiting = isWaiting(state);
  const record = (outcome: Outcome, data: unknown): StoredState =>
    inFlight ? buildState('waiting', { data, progress, outcome }) : stopWaiting(data, outcome);

  // A stale outcome replaces nothing, so it counts as a cancellation.
  switch (stale ? 'cancelled' : phase) {
    case 'started':
      return wasWaiting ? state : buildState('waiting', { data });
    case 'progress':
      return wasWaiting ? withProgress(state, payload?.progress) : state;
    case 'done':
      return record({ status: 'success' }, keepData === false ? undefined : payload?.result);
    case 'failed':
      return record(buildState('error', { error: payload?.error }), data);
    case 'cancelled':
    case 'abandoned':
      if (!wasWaiting) return state;
      if (!inFlight) return stopWaiting(data, state.outcome);
      return payload?.reason === 'superseded' ? withProgress(state, undefined) : state;
    case 'reset': {
      const kept = payload?.purge ? undefined : data;
      const isUnchanged = wasWaiting || (state.status === 'idle' && kept === data);
      return isUnchanged ? state : buildState('idle', { data: kept });
    }
    default:
      return state;
  }
}
