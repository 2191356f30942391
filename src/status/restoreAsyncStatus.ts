import { isWaiting, type AsyncStatusState } from './asyncState.js';
import { listKeys, writeKey } from './keyBuckets.js';
import type { KeyedState } from './keyedTransition.js';
import { buildSlice } from './slice.js';
import { statesOf } from './statesOf.js';
import { buildState } from './transition.js';

function stopWaiting({ data, keys, lastKey }: KeyedState): KeyedState {
  if (!keys) return buildState('idle', { data });
  for (const { key, state } of listKeys(keys)) {
    if (isWaiting(state)) keys = writeKey(keys, key, stopWaiting(state));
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
      isWaiting(state) ? stopWaiting(state) : state,
    ]),
  );
}
