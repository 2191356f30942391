import { LINK } from '../actions/link.js';
import type { Phase, SpudAction } from '../actions/shapes.js';
import { stateOfType, type AsyncStatusState, type StoredState } from './asyncState.js';
import { keyedTransition } from './keyedTransition.js';
import { transition, type EventPayload } from './transition.js';

const CHANGES_STATUS: Partial<Record<Phase, true>> = {
  started: true,
  done: true,
  failed: true,
  cancelled: true,
  abandoned: true,
  progress: true,
  reset: true,
};

/**
 * Holds the status of every async action. The selectors expect it at `state.asyncStatus`.
 *
 * @example
 * const reducer = combineReducers({ users, asyncStatus: asyncStatusReducer });
 */
export function asyncStatusReducer(
  state: AsyncStatusState = {},
  action: { type: string },
): AsyncStatusState {
  const { meta, payload } = action as Partial<SpudAction<string, EventPayload>>;
  const spud = meta?.spud;
  if (!spud) return state;
  if (LINK in action) {
    throw new Error(
      `redux-spud: expected spudMiddleware to run ${spud.type}, but it reached the reducers. Add spudMiddleware to the store.`,
    );
  }
  if (spud.phase === 'clearAll') return {};
  if (!CHANGES_STATUS[spud.phase]) return state;

  const current = stateOfType(state, spud.type);
  const next =
    spud.key !== undefined || 'keys' in current
      ? keyedTransition(current, spud, payload)
      : transition(current, spud, payload, !!spud.pending);

  // A new object is how the middleware knows that the store took a call's ending.
  if (next === current) return spud.pending === undefined ? state : { ...state };
  const copy: Record<string, StoredState> = { ...state, [spud.type]: next };
  return copy as AsyncStatusState;
}
