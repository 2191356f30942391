import { useCallback, useSyncExternalStore } from 'react';
import type { Key } from '../actions/options.js';
import {
  selectAsyncState,
  selectDefaultSlice,
  type AsyncStateOf,
  type StateWithStatus,
  type StatusSource,
} from '../status/selectors.js';
import { useStatusFeed } from './statusFeed.js';

/**
 * The state of an action, or of one of its keys, whoever starts its calls. The component renders
 * again only when that state changes.
 *
 * @example
 * const { status } = useAsyncState(saveBird, bird.id);
 */
export function useAsyncState<Source extends StatusSource>(
  action: Source,
  key?: Key,
): AsyncStateOf<Source> {
  const feed = useStatusFeed(selectDefaultSlice);
  const select = (state: unknown): AsyncStateOf<Source> =>
    selectAsyncState(state as StateWithStatus, action, key);
  // A wrong argument gets its error from `select`.
  const type = (Object(action) as StatusSource).type;
  const subscribe = useCallback(
    (wake: () => void) => feed.watch({ type, key: key?.toString() }, wake),
    [feed, type, key],
  );
  return useSyncExternalStore(
    subscribe,
    () => select(feed.getState()),
    () => select(feed.getServerState()),
  );
}
