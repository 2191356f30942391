import { mistake } from '../checks/mistake.js';
import { isRecord } from '../checks/rules.js';
import { isWaiting, type AsyncStatusState } from './asyncState.js';
import { listKeys, writeKey } from './keyBuckets.js';
import type { KeyedState } from './keyedTransition.js';
import { buildSlice } from './slice.js';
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
  const slice = saved ?? {};
  if (!isRecord(slice)) {
    throw mistake('the saved status', 'an object', slice, 'Pass the parsed asyncStatus slice');
  }
  return buildSlice(
    Object.entries(slice).map(([type, state]) => [
      type,
      isWaiting(state) ? stopWaiting(state) : { ...state },
    ]),
  );
}
