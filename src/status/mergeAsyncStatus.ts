import { isWaiting, type AsyncStatusState, type StoredState } from './asyncState.js';
import { listKeys, NO_KEYS, writeKey, type KeyBucket } from './keyBuckets.js';
import type { KeyedState } from './keyedTransition.js';
import { buildSlice } from './slice.js';
import { statesOf } from './statesOf.js';

function mergeStates(older: KeyedState, newer: KeyedState): KeyedState {
  const [winner, other] = isWaiting(older) && !isWaiting(newer) ? [older, newer] : [newer, older];
  const takesData = isWaiting(winner) && winner.data === undefined && other.data !== undefined;
  return takesData ? { ...winner, data: other.data } : winner;
}

function mergeByName<State>(
  older: [string, State][],
  newer: [string, State][],
  merge: (older: State, newer: State) => State,
): [string, State][] {
  const merged = new Map(older);
  for (const [name, state] of newer) {
    const before = merged.get(name);
    merged.set(name, before ? merge(before, state) : state);
  }
  return [...merged];
}

const keysOf = ({ keys = NO_KEYS }: KeyedState): [string, StoredState][] =>
  listKeys(keys).map(({ key, state }) => [key, state]);

function mergeTypes(older: KeyedState, newer: KeyedState): KeyedState {
  const own = mergeStates(older, newer);
  if (!older.keys && !newer.keys) return own;
  let keys: KeyBucket = NO_KEYS;
  let waitingKeys = 0;
  for (const [key, state] of mergeByName(keysOf(older), keysOf(newer), mergeStates)) {
    keys = writeKey(keys, key, state);
    if (isWaiting(state)) waitingKeys++;
  }
  return { ...own, keys, waitingKeys, lastKey: own.lastKey ?? null };
}

/**
 * Merges two status states, by type and by key. `newer` wins, but a waiting entry wins over both,
 * and takes the other's `data` if it has none. Restore a saved state first.
 *
 * @example
 * mergeAsyncStatus(restoreAsyncStatus(saved.asyncStatus), live.asyncStatus);
 */
export function mergeAsyncStatus(
  older: AsyncStatusState | null | undefined,
  newer: AsyncStatusState | null | undefined,
): AsyncStatusState {
  return buildSlice(
    mergeByName(
      statesOf(older, 'the older status'),
      statesOf(newer, 'the newer status'),
      mergeTypes,
    ),
  );
}
