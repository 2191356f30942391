import type { SpudMeta } from '../actions/shapes.js';
import { isWaiting, type StoredState } from './asyncState.js';
import { listKeys, NO_KEYS, readKey, writeKey, type KeyBucket } from './keyBuckets.js';
import { transition, type EventPayload } from './transition.js';

/** What a keyed type stores beside its own state. */
export interface KeyedState extends StoredState {
  keys?: KeyBucket;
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
  const own = resetsAnotherKey ? state : transition(state, spud, payload, waitingKeys || pending);
  if (own === state && keys === keysBefore) return state;

  if ((phase === 'done' || phase === 'failed') && !stale) lastKey = key ?? null;
  if (phase === 'reset' && payload?.purge && own !== state) lastKey = null;
  return Object.assign({}, own, { keys, waitingKeys, lastKey });
}
