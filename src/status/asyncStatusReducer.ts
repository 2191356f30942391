import { LINK } from '../actions/link.js';
import { asOwn } from '../actions/ownState.js';
import { spudOf } from '../actions/recognize.js';
import type { SpudAction } from '../actions/shapes.js';
import type { AsyncStatusState } from './asyncState.js';
import { stateOfType, withState } from './slice.js';
import { keyedTransition, transition, type EventPayload, type KeyedState } from './transition.js';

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
  const spud = spudOf(action);
  if (!spud || spud.pretend) return state;
  const { payload } = action as SpudAction<string, EventPayload | undefined>;
  const { type, phase, key, pending } = spud;
  if (LINK in action) {
    throw new Error(
      `redux-spud: could not run ${type}. Add spudMiddleware, and do not batch or delay a request.`,
    );
  }
  if (phase === 'clearAll') return {};

  const current: KeyedState = stateOfType(state, type);
  const next =
    key !== undefined || current.keys
      ? keyedTransition(current, spud, payload)
      : transition(current, spud, payload, pending);

  // Only a call's ending has `pending`. It always gives a new object, from which the middleware
  // can tell that no reducer threw on it.
  if (next === current && pending === undefined) return state;
  return asOwn(next === current ? { ...state } : withState(state, type, current, next));
}
