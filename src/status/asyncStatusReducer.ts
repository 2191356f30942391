import { LINK } from '../actions/link.js';
import type { SpudAction } from '../actions/shapes.js';
import { spudOf } from '../actions/spudOf.js';
import { IDLE, stateOfType, type AsyncStatusState, type StoredState } from './asyncState.js';
import { keyedTransition, type KeyedState } from './keyedTransition.js';
import { transition, type EventPayload } from './transition.js';

/** At 500 types a loop is three times as fast as a spread, but it cannot assign to `__proto__`. */
function withState(slice: AsyncStatusState, type: string, state: StoredState): object {
  if (type === '__proto__' || stateOfType(slice, '__proto__') !== IDLE) {
    return { ...slice, [type]: state };
  }
  const copy: Record<string, unknown> = {};
  for (const name in slice) copy[name] = slice[name];
  copy[type] = state;
  return copy;
}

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
  if (!spud) return state;
  const { payload } = action as SpudAction<string, EventPayload | undefined>;
  const { type, phase, key, pending } = spud;
  if (LINK in action) {
    throw new Error(
      `redux-spud: expected spudMiddleware to run ${type}, but the reducers got it. Add spudMiddleware to the store, and let no batch or delay carry a request past it.`,
    );
  }
  if (phase === 'clearAll') return {};

  const current: KeyedState = stateOfType(state, type);
  const next =
    key !== undefined || current.keys
      ? keyedTransition(current, spud, payload)
      : transition(current, spud, payload, pending);

  // A new object is how the middleware knows that the store took a call's ending.
  if (next === current) return pending === undefined ? state : { ...state };
  return withState(state, type, next) as AsyncStatusState;
}
