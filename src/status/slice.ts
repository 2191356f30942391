import { IDLE, type AsyncStatusState, type StoredState } from './asyncState.js';

const hasOwn = (slice: object, type: string): boolean =>
  Object.prototype.hasOwnProperty.call(slice, type);

/** Reads own properties only, since `constructor` and `__proto__` are ordinary types. */
export function stateOfType(slice: AsyncStatusState, type: string): StoredState {
  return (hasOwn(slice, type) && slice[type]) || IDLE;
}

/**
 * Each type's state is frozen, shallowly: Redux Toolkit's mutation check stops at a frozen object,
 * and so never walks a result. Built this way, the slice is also in V8's fast form.
 */
export function buildSlice(states: [string, StoredState][]): AsyncStatusState {
  for (const [, state] of states) Object.freeze(state);
  return Object.fromEntries(states) as AsyncStatusState;
}

/**
 * V8 from the time of `Promise.try` (Node 24) clones an object in the fast form in one step, but only
 * through `Object.assign`. In older ones, a loop is six times as fast at 200 types.
 */
function copySlice(slice: AsyncStatusState): Record<string, StoredState | undefined> {
  if ('try' in Promise) return Object.assign({}, slice);
  const copy: Record<string, StoredState | undefined> = {};
  for (const type in slice) copy[type] = slice[type];
  return copy;
}

export function withState(
  slice: AsyncStatusState,
  type: string,
  current: StoredState,
  state: StoredState,
): AsyncStatusState {
  // A new type, or a slice from JSON, needs the fast form anew. A copy would lose `__proto__`.
  if (current === IDLE || !Object.isFrozen(current) || hasOwn(slice, '__proto__')) {
    return buildSlice([...Object.entries(slice), [type, state]]);
  }
  const copy = copySlice(slice);
  copy[type] = Object.freeze(state);
  return copy as AsyncStatusState;
}
