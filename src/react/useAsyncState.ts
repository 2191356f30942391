import { useSelector } from 'react-redux';
import type { Key } from '../actions/options.js';
import {
  selectAsyncState,
  type AsyncStateOf,
  type StateWithStatus,
  type StatusSource,
} from '../status/selectors.js';

/**
 * The state of an action, or of one of its keys. The component renders again only when it changes.
 *
 * @example
 * const { status } = useAsyncState(saveBird, bird.id);
 */
export function useAsyncState<Source extends StatusSource>(
  action: Source,
  key?: Key,
): AsyncStateOf<Source> {
  return useSelector((state: StateWithStatus) => selectAsyncState(state, action, key));
}
