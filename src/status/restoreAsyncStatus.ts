import { isRecord } from '../errors/checkOptions.js';
import { mistake } from '../errors/mistake.js';
import { isWaiting, type AsyncStatusState } from './asyncState.js';
import { stopAllWaiting } from './keyedTransition.js';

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
  return Object.fromEntries(
    Object.entries(slice).map(([type, state]) => [
      type,
      isWaiting(state) ? stopAllWaiting(state) : state,
    ]),
  ) as AsyncStatusState;
}
