// What each event does to the state of an action, and of its keys.
import type { SpudMeta } from '../actions/shapes.js';
import { isWaiting, type AsyncStatus, type Outcome, type StoredState } from './asyncState.js';
import { listKeys, NO_KEYS, readKey, writeKey, type KeyBucket } from './keyBuckets.js';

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
  const withProgress = (progress: unknown): StoredState =>
    wasWaiting && progress !== state.progress
      ? buildState('waiting', { ...state, progress })
      : state;
  const withOutcome = (outcome: Outcome | undefined, data: unknown): StoredState =>
    inFlight
      ? buildState('waiting', { data, progress, outcome })
      : buildState(outcome?.status ?? 'idle', { data, error: outcome?.error });

  // An outcome is stale when a newer call has ended first. It then counts as a cancellation.
  switch (stale ? 'cancelled' : phase) {
    case 'started':
      return wasWaiting ? state : buildState('waiting', { data });
    case 'progress':
      return withProgress(payload?.progress);
    case 'done':
      return withOutcome({ status: 'success' }, keepData === false ? undefined : payload?.result);
    case 'failed':
      return withOutcome(buildState('error', { error: payload?.error }), data);
    case 'cancelled':
    case 'abandoned':
      if (wasWaiting && !inFlight) return withOutcome(state.outcome, data);
      return payload?.reason === 'superseded' ? withProgress(undefined) : state;
    case 'reset': {
      const kept = payload?.purge ? undefined : data;
      const isUnchanged = wasWaiting || (state.status === 'idle' && kept === data);
      return isUnchanged ? state : buildState('idle', { data: kept });
    }
  }
  return state;
}

/** What a keyed type stores beside its own state. */
export interface KeyedState extends StoredState {
  keys?: KeyBucket;
  /** How many of the keys are waiting. */
  waitingKeys?: number;
  /** The key whose outcome the type shows. */
  lastKey?: string | null;
}

/** Runs the status machine for an event's key, then for the type as a whole. */
export function keyedTransition(
  state: KeyedState,
  spud: SpudMeta,
  payload: EventPayload | undefined,
): KeyedState {
  const { phase, key, pending, pendingInType, stale } = spud;
  let { keys = NO_KEYS, waitingKeys = 0, lastKey = null } = state;
  const keysBefore = keys;

  function changeKey(name: string, event: Partial<SpudMeta>): void {
    const before = readKey(keys, name);
    const after = transition(before, event, payload, pending);
    if (after !== before) keys = writeKey(keys, name, after);
    if (isWaiting(before)) waitingKeys--;
    if (isWaiting(after)) waitingKeys++;
  }

  function changeEveryKey(event: Partial<SpudMeta>): void {
    for (const entry of listKeys(keys)) changeKey(entry.key, event);
  }

  if (key !== undefined) changeKey(key, spud);
  else if (phase === 'reset') changeEveryKey(spud);
  // With no call in flight, a key that still waits comes from a saved state.
  if (waitingKeys && pendingInType === 0) changeEveryKey({ phase: 'cancelled' });

  const resetsAnotherKey = phase === 'reset' && key !== undefined && key !== lastKey;
  const typeState = resetsAnotherKey
    ? state
    : transition(state, spud, payload, waitingKeys || pending);
  if (typeState === state && keys === keysBefore) return state;

  if ((phase === 'done' || phase === 'failed') && !stale) lastKey = key ?? null;
  if (phase === 'reset' && payload?.purge && typeState !== state) lastKey = null;
  return Object.assign({}, typeState, { keys, waitingKeys, lastKey });
}
