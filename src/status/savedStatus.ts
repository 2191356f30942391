// Restoring and merging status states that an app has saved.
import { check } from '../checks/check.js';
import { AN_OBJECT, isRecord } from '../checks/rules.js';
import { isWaiting, type AsyncStatusState, type StoredState } from './asyncState.js';
import { listKeys, NO_KEYS, writeKey, type KeyBucket } from './keyBuckets.js';
import { buildSlice } from './slice.js';
import { buildState, type KeyedState } from './transition.js';

function toIdle({ data, keys, lastKey }: KeyedState): KeyedState {
  if (!keys) return buildState('idle', { data });
  for (const { key, state } of listKeys(keys)) {
    if (isWaiting(state)) keys = writeKey(keys, key, toIdle(state));
  }
  return { ...buildState('idle', { data }), keys, waitingKeys: 0, lastKey };
}

/**
 * Prepares a saved status state for a new store: what was waiting becomes idle, and keeps its data.
 *
 * @example
 * createStore(reducer, { ...saved, asyncStatus: restoreAsyncStatus(saved.asyncStatus) }, enhancer);
 */
export function restoreAsyncStatus(saved: AsyncStatusState | null | undefined): AsyncStatusState {
  return buildSlice(
    statesOf(saved, 'the saved status').map(([type, state]) => [
      type,
      isWaiting(state) ? toIdle(state) : state,
    ]),
  );
}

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

/** The entries of a status state from the app. They are copied, so that its own are never frozen. */
function statesOf(given: unknown, subject: string): [string, KeyedState][] {
  const slice = given ?? {};
  check(slice, AN_OBJECT, subject, 'Pass the parsed asyncStatus slice');
  return Object.entries(slice as Record<string, KeyedState>).map(([type, state]) => [
    type,
    isRecord(state) && Object.isFrozen(state) ? state : { ...state },
  ]);
}
